#include <hufflane/hufflane.h>

const char* hfl_status_message(hfl_status status) {
  switch (status) {
    case HFL_OK:
      return "no error";
    case HFL_ERROR_ARGUMENT:
      return "invalid argument";
    case HFL_ERROR_MEMORY:
      return "out of memory";
    case HFL_ERROR_OUTPUT_TOO_SMALL:
      return "output buffer too small";
    case HFL_ERROR_TRUNCATED:
      return "truncated data: the input ends early";
    case HFL_ERROR_CORRUPT:
      return "corrupt data";
    case HFL_ERROR_CHECKSUM:
      return "checksum mismatch: a block is damaged or out of place";
    case HFL_ERROR_VERSION:
      return "unknown format version: a newer hufflane may read it";
    case HFL_ERROR_FORMAT:
      return "not in hufflane format";
    case HFL_ERROR_TRAILING_DATA:
      return "trailing data after the last frame";
    case HFL_ERROR_TABLE_MISSING:
      return "missing table: the data was compressed with a shared table";
    case HFL_ERROR_TABLE_WRONG:
      return "wrong table: the data was compressed with another shared table";
    case HFL_ERROR_NOT_SEEKABLE:
      return "a global table needs a buffer or a seekable file";
    case HFL_ERROR_OPTIONS_CONFLICT:
      return "conflicting options: the model, layout hints, table mode and format version do not "
             "go together";
    case HFL_ERROR_RANGE:
      return "the range starts past the end of the content";
    case HFL_ERROR_SEQUENCE:
      return "the call does not fit the stream in progress";
    case HFL_ERROR_LIMIT:
      return "the input exceeds a limit of the format";
    case HFL_ERROR_IO:
      return "a file could not be read or written";
    case HFL_ERROR_INTERNAL:
      return "internal error: threads could not start, or the input changed during the call";
  }
  return "unknown status";
}
