#pragma once

namespace hufflane::cli {

// From here on, a signal that ends the process first deletes its temporary files. Signals that
// were ignored at the start, as under nohup, stay so.
void clean_up_on_signals();

// Otherwise an output could be opened as descriptor 2, and get the messages written into it.
void occupy_closed_standard_streams();

}  // namespace hufflane::cli
