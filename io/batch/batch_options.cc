#include "io/batch/batch_options.h"

#include <algorithm>

#include "engine/parallel/workers.h"
#include "engine/tables/shared_table.h"
#include "io/batch/input_queue.h"
#include "io/system/failure.h"

namespace hufflane::io {
namespace {

std::string option_name(hfl_option option) {
  constexpr std::array<const char*, HFL_FORMAT_VERSION + 1> kNames = {
      "HFL_THREADS", "HFL_LEVEL",    "HFL_CHECKSUM", "HFL_MODEL",  "HFL_TABLE_MODE",
      "HFL_TYPE",    "HFL_CHANNELS", "HFL_ROW",      "HFL_RECORD", "HFL_FORMAT_VERSION"};
  const auto index = static_cast<size_t>(option);
  return index < kNames.size() ? kNames[index] : "option " + std::to_string(option);
}

void apply_setting(CodingOptions& coding, const FileSetting& setting) {
  const auto& [option, value] = setting;
  if (option == HFL_THREADS && value >= 0 && value <= int64_t{engine::kMaxThreads}) {
    coding.threads = static_cast<size_t>(value);
  } else if (coding.settings.set(option, value) != HFL_OK) {
    throw Failure(HFL_ERROR_ARGUMENT, option_name(option) + " cannot be " + std::to_string(value));
  }
}

void refuse_if(bool conflict, const std::string& message) {
  if (conflict) throw Failure(HFL_ERROR_OPTIONS_CONFLICT, message);
}

void refuse_coding_conflicts(FileFormat format, const engine::Settings& settings) {
  if (format == FileFormat::kPack) {
    const std::optional<hfl_option> option = option_beyond_pack(settings);
    refuse_if(option || settings.shared_table != nullptr,
              "the pack format and " + (option ? option_name(*option) : "a shared table") +
                  " exclude each other");
  }
  if (const auto pair = settings.conflict()) {
    refuse_if(true, option_name(pair->first) + " and " + option_name(pair->second) +
                        " exclude each other");
  }
}

}  // namespace

CodingOptions coding_options(const FileOptions& options, std::span<const FileSetting> further) {
  const std::array<FileSetting, 6> fields = {{{HFL_THREADS, options.threads},
                                              {HFL_LEVEL, options.level},
                                              {HFL_CHECKSUM, options.checksum ? 1 : 0},
                                              {HFL_MODEL, options.model},
                                              {HFL_TYPE, options.type},
                                              {HFL_TABLE_MODE, options.table_mode}}};
  CodingOptions coding;
  coding.settings.shared_table = options.table;
  for (const FileSetting& setting : fields) apply_setting(coding, setting);
  for (const FileSetting& setting : further) apply_setting(coding, setting);
  return coding;
}

std::optional<hfl_option> option_beyond_pack(const engine::Settings& settings) {
  if (settings.model != HFL_MODEL_AUTO && settings.model != HFL_MODEL_BYTES) return HFL_MODEL;
  return settings.hints.first();
}

void refuse_conflicts(std::span<const std::string> inputs, const FileOptions& options,
                      const engine::Settings& settings) {
  if ((options.output + options.output_dir).find('\0') != std::string::npos) {
    throw Failure(HFL_ERROR_ARGUMENT, "an output's name holds a NUL");
  }
  const bool decodes =
      options.action == FileAction::kDecompress || options.action == FileAction::kTest;
  const bool named_output = !options.output.empty() && options.output != kStandardStream;
  refuse_if(named_output && !has_one_input(inputs, options),
            "several inputs cannot share one output file");
  refuse_if(!options.output_dir.empty() && (!options.output.empty() || options.range),
            "an output folder excludes a named output, standard output and a range");
  refuse_if(options.range && !decodes, "a range can only be decompressed or tested");
  refuse_if(options.files_from == kStandardStream && reads_stdin(inputs),
            "standard input cannot be both a list of names and an input");
  if (options.action == FileAction::kCompress) refuse_coding_conflicts(options.format, settings);
}

bool has_one_input(std::span<const std::string> inputs, const FileOptions& options) {
  return inputs.size() <= 1 && options.files_from.empty() &&
         !(options.recursive && !inputs.empty() && is_folder(inputs[0]));
}

bool reads_stdin(std::span<const std::string> inputs) {
  return std::find(inputs.begin(), inputs.end(), kStandardStream) != inputs.end();
}

}  // namespace hufflane::io
