// How a subcommand declares its options. Each file in commands/ registers one subcommand. Only
// command.cpp includes CLI11, which is slow to compile.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/text/warnings.hpp"

namespace CLI {
class App;
class Option;
}  // namespace CLI

namespace beamgrid::cli {

enum class Status { done = 0, check_failed = 1, bad_input = 2 };

class Option {
 public:
  explicit Option(CLI::Option* option) : option_(option) {}

  Option& required();
  Option& excludes(const Option& other);
  Option& needs(const Option& other);
  Option& one_of(const std::vector<std::string>& choices);
  /// Refuses a number outside [low, high].
  Option& within(double low, double high);

 private:
  CLI::Option* option_;
};

/// `names` is "-o,--output" for an option, or "GRID" for a positional argument. `placeholder`
/// stands for the value in the help. Integers may be written as 1e6.
class Options {
 public:
  explicit Options(CLI::App& app) : app_(app) {}

  /// T is std::string, std::vector<std::string>, double, int, std::uint64_t, or a std::optional of
  /// double or std::uint64_t. `value` holds the default.
  template <class T>
  Option add(const std::string& names, const std::string& placeholder, T& value,
             const std::string& help);
  /// An option whose text goes to `read`, which may throw ArgumentError. Options are read in the
  /// order in which they are declared.
  Option parsed(const std::string& names, const std::string& placeholder,
                const std::function<void(const std::string&)>& read, const std::string& help);
  /// The same for an option that may be repeated.
  Option repeated(const std::string& names, const std::string& placeholder,
                  const std::function<void(const std::string&)>& read, const std::string& help);
  Option flag(const std::string& names, const std::function<void()>& set, const std::string& help);
  Option flag(const std::string& names, bool& value, const std::string& help);
  /// --threads, with all cores as its default.
  Option threads(int& value);

 private:
  CLI::App& app_;
};

struct Command {
  const char* name;
  const char* summary;
  /// Command lines for the help, one a line.
  const char* examples;
  /// Declares the options, and returns what runs once they are parsed.
  std::function<std::function<Status()>(Options&)> setup{};
};

std::vector<Command>& commands();

/// Registers a subcommand: `const bool registered = register_command({...}, declare, run);`
/// `declare` ties each option to a member of Arguments, and `run` then takes those Arguments.
template <class Arguments, class Run>
bool register_command(Command command, void (*declare)(Options&, Arguments&), Run run) noexcept {
  command.setup = [declare, run](Options& options) {
    const auto arguments = std::make_shared<Arguments>();
    declare(options, *arguments);
    return [arguments, run] { return run(*arguments); };
  };
  commands().push_back(std::move(command));
  return true;
}

/// "--min-mass" for the parameter min_mass.
std::string flag_of(std::string_view name);

/// Parses the command line, runs its subcommand, and reports what that throws.
Status run(int argc, const char* const* argv);

/// Writes data to stdout. Throws FileError if it can't. Like tell(), it spells out
/// control characters, so that no text from a file can steer a terminal.
void print(std::string_view text);
/// Writes the content of a file to stdout: byte for byte, unless that is a terminal.
void print_file(std::string_view text);
/// Writes a line to stderr.
void tell(std::string_view text);
/// Writes the warnings that have not yet been shown to stderr. run() does so after the subcommand,
/// and a subcommand may do so sooner, before long work.
void show_warnings();

}  // namespace beamgrid::cli
