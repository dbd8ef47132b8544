// Files and batches, handled as the hufflane command handles them.
//
// An output is written under a temporary name and renamed when it is whole, so a failure leaves
// the source and any older destination as they were. Nothing here prints or touches signals: a
// host that writes to pipes decides what SIGPIPE does. Calls may run on many threads at once.
//
// Programs have the layout of these structs compiled in, so no release changes it. The interface
// grows by options passed as FileSetting, by new enumerators and by further overloads.
#ifndef HUFFLANE_FILES_HPP_
#define HUFFLANE_FILES_HPP_

#include <hufflane/hufflane.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace hufflane {

enum class FileAction {
  kCompress,    // NAME to NAME.hfl, or NAME.z
  kDecompress,  // NAME.hfl or NAME.z to NAME
  kTest,        // decompress and discard; without a range, it goes on past damage
  kList,        // fill FileReport::listing; only pack files are decoded for it
  // As kDecompress, but keeps an output with all that verifies, in its place, and zeros for what is
  // lost. The status is still that of the first damage. Never removes the source.
  kRecover
};

enum class FileFormat { kHufflane, kPack };

// A stretch of decompressed content. It is cut short where the content ends.
struct FileRange {
  uint64_t start = 0;
  uint64_t length = UINT64_MAX;
};

// As an input, a list or an output, the name "-" stands for standard input or output.
struct FileOptions {
  FileAction action = FileAction::kCompress;
  int threads = 1;                   // as HFL_THREADS; shared by all the files of a batch
  const hfl_table* table = nullptr;  // a shared table, which the caller keeps alive

  // For compression, as the options of hfl_set. Decompression recognises the format.
  FileFormat format = FileFormat::kHufflane;
  int level = 5;
  bool checksum = true;
  hfl_model model = HFL_MODEL_AUTO;
  hfl_type type = HFL_TYPE_AUTO;
  hfl_table_mode table_mode = HFL_TABLE_ADAPTIVE;

  // Decompress or test only the blocks that hold this. It goes to `output`, or standard output.
  std::optional<FileRange> range;

  // A file of further input names: one a line, or ended by NULs if its first name is.
  std::string files_from;
  // Walk folders, following no links and skipping special files and names of the wrong suffix.
  // An output that already holds exactly the right bytes is then no error: its input is skipped.
  bool recursive = false;

  std::string output;      // for a single input; or "-", which joins all outputs in order
  std::string output_dir;  // put each output at its input's path below this folder
  bool overwrite = false;
  bool allow_terminal = false;  // for compressed data, in or out
  // Only a regular file that was read whole and unchanged into another regular file is removed.
  bool remove_source = false;
  bool sync = true;  // put the output and its folder on the disk before removing the source
};

// An option of hfl_set and its value, such as {HFL_CHANNELS, 2}. Settings apply in order, after
// the fields of FileOptions, so the last word on an option counts.
struct FileSetting {
  hfl_option option;
  int64_t value;
};

// What FileAction::kList finds. For a cut or damaged file: the blocks before the fault.
struct FileListing {
  struct Model {
    // "stored", "constant", "bytes", "planes", "context", "pairs", "shared", "sparse", "records",
    // "nibbles", "repeats", "scaled" or "dictionary"
    std::string name;
    uint64_t content_size = 0;
  };

  FileFormat format = FileFormat::kHufflane;
  uint64_t compressed_size = 0;
  uint64_t content_size = 0;
  uint64_t frames = 0;
  uint64_t blocks = 0;
  bool checksum = false;             // whether every block has one
  std::optional<uint32_t> table_id;  // of the first shared table named
  std::vector<Model> models;         // those in use, the largest share first
};

// What became of one input.
struct FileReport {
  hfl_status status = HFL_OK;
  // errno, where one is behind the status. EEXIST asks for `overwrite`, EDESTADDRREQ for `output`.
  int system_error = 0;
  // File and cause, free of control characters. With HFL_OK: a warning, or empty.
  std::string message;
  bool skipped = false;  // by a recursive run; `message` says why
  std::string input;
  std::string output;
  uint64_t bytes_read = 0;
  uint64_t bytes_written = 0;  // for a test: decoded
  FileListing listing;
};

// How far one input has come. `input` is valid during the call.
struct FileProgress {
  std::string_view input;
  uint64_t bytes_read = 0;
  uint64_t bytes_written = 0;
  std::optional<uint64_t> input_size;  // unknown for a pipe
};

// Called on any of the threads, but one call at a time. Each may be empty; neither may throw.
struct FileCallbacks {
  std::function<void(const FileReport&)> done;
  std::function<void(const FileProgress&)> progress;
};

// A stretch that kTest or kRecover cannot vouch for. The views are valid during the call.
struct FileDamage {
  std::string_view input;
  std::string_view message;  // file, cause and place, free of control characters
  hfl_status status = HFL_OK;
  uint64_t file_offset = 0;
  uint64_t content_offset = 0;
  std::optional<uint64_t> content_size;  // none if the stretch takes in all that follows
  bool lost = true;  // or else kRecover has written it, but it may be wrong or out of place
};

// Called as FileCallbacks are, in the order of each file's content. With one, the message in the
// file's report only sums up; without, it describes the first damage.
using FileDamageCallback = std::function<void(const FileDamage&)>;

// Processes `inputs`, then the names in options.files_from. A file that fails does not stop the
// rest, unless standard output itself has failed. Returns the first failure that `done` was told
// of, or HFL_OK. Options that are out of range (HFL_ERROR_ARGUMENT) or exclude each other
// (HFL_ERROR_OPTIONS_CONFLICT) give one report, without an input, and touch no file. So do two
// inputs of which one is the other's output; if only a walk or a piped list shows that, the later
// of the two fails.
[[nodiscard]] HFL_API hfl_status process_files(std::span<const std::string> inputs,
                                               const FileOptions& options,
                                               const FileCallbacks& callbacks = {}) noexcept;

// The same with further settings, and a list of damage.
[[nodiscard]] HFL_API hfl_status process_files(std::span<const std::string> inputs,
                                               const FileOptions& options,
                                               const FileCallbacks& callbacks,
                                               std::span<const FileSetting> settings,
                                               const FileDamageCallback& damaged = {}) noexcept;

// The same for one input. If that is a folder, reports the first failure or else the last file.
[[nodiscard]] HFL_API FileReport process_file(const std::string& input,
                                              const FileOptions& options) noexcept;
[[nodiscard]] HFL_API FileReport process_file(const std::string& input, const FileOptions& options,
                                              std::span<const FileSetting> settings) noexcept;

// For a process that is about to die: deletes the temporary files of all calls in progress, and
// makes every later attempt to create one fail. Safe in a signal handler.
HFL_API void discard_unfinished_files() noexcept;

}  // namespace hufflane

#endif  // HUFFLANE_FILES_HPP_
