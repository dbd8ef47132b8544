#include "cli/huffcode/input.h"

#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "cli/huffcode/output.h"
#include "design/reading/text.h"
#include "io/system/descriptor.h"
#include "io/system/failure.h"
#include "io/system/paths.h"

namespace hufflane::huffcode {
namespace {

constexpr size_t kMaxInputSize = size_t{256} << 20;

// Digits are a weight or a codeword, whatever files there are.
bool is_existing_file(const std::string& word) {
  struct stat status {};
  return word.find_first_not_of("0123456789.") != word.npos && stat(word.c_str(), &status) == 0;
}

// As in "codes.txt". If there is no such file, that is the error to report.
bool has_file_extension(std::string_view word) {
  const size_t dot = word.rfind('.');
  if (dot == word.npos || dot + 2 >= word.size() || design::has_any(word, "\n")) return false;
  const std::string extension = design::lowercase(word.substr(dot + 1));
  return extension.find_first_not_of("abcdefghijklmnopqrstuvwxyz") == extension.npos;
}

std::optional<std::string> input_path(const Arguments& arguments, const std::string& wanted) {
  const std::vector<std::string>& operands = arguments.operands();
  if (arguments.has("file")) {
    if (!operands.empty()) throw UsageError("give either --file or operands, not both");
    return arguments.text("file");
  }
  if (operands.empty()) throw UsageError(arguments.command() + " needs " + wanted + ", or --file");
  const std::string& first = operands[0];
  if (operands.size() == 1 &&
      (first == io::kStandardStream || is_existing_file(first) || has_file_extension(first))) {
    return first;
  }
  if (arguments.has("encoding")) throw UsageError("--encoding needs --file");
  if (arguments.has("column") && !design::has_any(first, "\n[{|"))
    throw UsageError("--column needs --file");
  if (first != io::kStandardStream && is_existing_file(first)) {
    print_diagnostic(in_quotes(first) + " is not read as a file, since other operands follow it");
  }
  return std::nullopt;
}

}  // namespace

std::string input_name(const std::string& path) {
  return path == io::kStandardStream ? std::string(io::kStandardInputName) : path;
}

void read_pieces(const std::string& path, const std::function<void(std::string_view)>& take) {
  const io::Descriptor file = path == io::kStandardStream ? io::Descriptor::copy_of(STDIN_FILENO)
                                                          : io::Descriptor::open(path, O_RDONLY);
  if (!file.valid()) io::fail_with_errno(input_name(path), "open");
  std::string piece(size_t{1} << 18, 0);
  for (ssize_t size = 0; (size = read(file.get(), piece.data(), piece.size())) != 0;) {
    if (size < 0 && errno != EINTR) io::fail_with_errno(input_name(path), "read");
    if (size > 0) take({piece.data(), static_cast<size_t>(size)});
  }
}

std::vector<Option> with_input_options(std::vector<Option> options) {
  options.insert(options.end(), {{"file", true, 'f'}, {"column", true}, {"encoding", true}});
  return options;
}

UserInput::UserInput(const Arguments& arguments, const std::string& wanted)
    : arguments_(arguments), path_(input_path(arguments, wanted)) {
  const std::string decimal = arguments.text("decimal", ".");
  if (decimal != "." && decimal != ",") {
    throw UsageError("--decimal must be '.' or ',', not " + in_quotes(decimal));
  }
  if (path_) load_file();
}

// The limits are checked on the way, so that input beyond them never fills the memory.
void UserInput::load_file() {
  design::LineLimit line_limit;
  try {
    read_pieces(*path_, [&](std::string_view piece) {
      if (bytes_.size() + piece.size() > kMaxInputSize) {
        throw design::Error("the file is larger than the limit of 256 MiB");
      }
      line_limit.add(piece);
      bytes_ += piece;
    });
  } catch (const design::Error& error) {
    throw design::Error(for_user(error.what()));
  }
}

design::Input UserInput::input() const {
  design::TableOptions options{arguments_.text("encoding"), arguments_.text("decimal")[0],
                               arguments_.text("column")};
  if (path_) return {{}, bytes_, std::move(options)};
  return {arguments_.operands(), std::nullopt, std::move(options)};
}

// The library speaks of "the column option", which here is --column.
std::string UserInput::for_user(std::string message) const {
  for (const std::string option : {"column", "decimal", "encoding", "radix"}) {
    const std::string phrase = "the " + option + " option";
    const size_t at = message.rfind(phrase);
    if (at != message.npos) message.replace(at, phrase.size(), "--" + option);
  }
  return path_ ? io::about(input_name(*path_), message) : message;
}

void UserInput::print_note(const std::string& note) const { print_diagnostic(for_user(note)); }

}  // namespace hufflane::huffcode
