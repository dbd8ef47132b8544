// Where a command's input comes from: its operands, or a file.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "cli/huffcode/arguments.h"
#include "design/reading/reader.h"

namespace hufflane::huffcode {

// The name for messages.
std::string input_name(const std::string& path);

// Hands over a file, or standard input for "-", piece by piece. Throws io::Failure.
void read_pieces(const std::string& path, const std::function<void(std::string_view)>& take);

// Adds --file, and the options that say how to read it.
std::vector<Option> with_input_options(std::vector<Option> options);

// The weights or the code that the user gave.
class UserInput {
 public:
  // Loads the file, if there is one. `wanted` names the operands in messages.
  UserInput(const Arguments& arguments, const std::string& wanted);

  // Calls reader(design::Input), and prints the notes of its result. Notes and errors get the
  // file's name.
  template <class Reader>
  auto read(const Reader& reader) const {
    try {
      auto result = reader(input());
      for (const std::string& note : result.notes) print_note(note);
      return result;
    } catch (const design::BadLength& error) {
      if (!path_) throw UsageError(error.what());
      throw design::Error(for_user(error.what()));
    } catch (const design::Error& error) {
      throw design::Error(for_user(error.what()));
    }
  }

 private:
  void load_file();
  [[nodiscard]] design::Input input() const;
  [[nodiscard]] std::string for_user(std::string message) const;
  void print_note(const std::string& note) const;

  const Arguments& arguments_;
  std::optional<std::string> path_;
  std::string bytes_;
};

}  // namespace hufflane::huffcode
