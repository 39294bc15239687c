#include "tools/front/cli/command.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <limits>
#include <system_error>

#include "beamgrid/grid.hpp"
#include "formats/text/safe_text.hpp"
#include "libgrid/internal/text.hpp"
#include "tools/front/cli/progress.hpp"
#include "tools/physics/numerics/estimate.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid::cli {
namespace {

// The command never leaves the C locale, so strtod reads a decimal point.
void convert(const std::string& text, double& value) {
  char* end = nullptr;
  value = std::strtod(text.c_str(), &end);
  if (text.empty() || *end != '\0' || std::isnan(value)) {
    throw std::invalid_argument(fmt::format("'{}' is not a number", text));
  }
}

template <std::integral Integer>
void convert(const std::string& text, Integer& value) {
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error == std::errc() && stop == end) return;
  double real = 0;
  convert(text, real);
  using Limits = std::numeric_limits<Integer>;
  if (real != std::floor(real) || real < static_cast<double>(Limits::min()) ||
      real >= static_cast<double>(Limits::max())) {
    throw std::invalid_argument(fmt::format("'{}' is not a whole number from {} to {}", text,
                                            Limits::min(), Limits::max()));
  }
  value = static_cast<Integer>(real);
}

template <class Number>
void convert(const std::string& text, std::optional<Number>& value) {
  convert(text, value.emplace());
}

[[noreturn]] void fail_to_print() {
  throw FileError("can't write to standard output: " + std::generic_category().message(errno));
}

void write(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), stdout) != bytes.size()) fail_to_print();
}

Status parse_and_run(int argc, const char* const* argv) {
  CLI::App app("Grids of beamstrahlung and ISR densities for lepton colliders.", "beamgrid");
  app.set_version_flag("--version", fmt::format("beamgrid {}", version()));
  app.require_subcommand(1);
  app.footer(
      "Examples:\n  beamgrid xsec fccee-zh-2025 --process zh\n  beamgrid list\n\n"
      "Exit status: 0 done, 1 a check failed, 2 bad input or usage.");
  std::sort(commands().begin(), commands().end(),
            [](const Command& a, const Command& b) { return std::string_view(a.name) < b.name; });
  std::vector<std::pair<CLI::App*, std::function<Status()>>> actions;
  std::vector<std::string> names;
  for (const Command& command : commands()) {
    names.emplace_back(command.name);
    CLI::App* subcommand = app.add_subcommand(command.name, command.summary);
    subcommand->footer("Examples:\n  " +
                       CLI::detail::find_and_replace(command.examples, "\n", "\n  "));
    Options options(*subcommand);
    actions.emplace_back(subcommand, command.setup(options));
  }

  if (argc < 2) {
    tell(app.help());
    return Status::bad_input;
  }
  if (argv[1][0] != '-' && std::ranges::count(names, argv[1]) == 0) {
    throw ArgumentError(fmt::format("'{}' is not a subcommand. Did you mean '{}'?", argv[1],
                                    nearest_word(argv[1], names)));
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return Status::done;
  } catch (const CLI::ParseError& error) {
    throw ArgumentError(fmt::format("{} (see --help)", error.what()));
  }
  const auto chosen = std::find_if(actions.begin(), actions.end(),
                                   [](const auto& action) { return action.first->parsed(); });
  return chosen->second();
}

}  // namespace

Option& Option::required() {
  option_->required();
  return *this;
}

Option& Option::excludes(const Option& other) {
  option_->excludes(other.option_);
  return *this;
}

Option& Option::needs(const Option& other) {
  option_->needs(other.option_);
  return *this;
}

Option& Option::one_of(const std::vector<std::string>& choices) {
  option_->check(CLI::IsMember(choices));
  return *this;
}

Option& Option::within(double low, double high) {
  option_->check([low, high](const std::string& text) {
    double value = 0;
    try {
      convert(text, value);
    } catch (const std::invalid_argument& error) {
      return std::string(error.what());
    }
    if (value >= low && value <= high) return std::string();
    return fmt::format("{} is outside the range from {:g} to {:g}", text, low, high);
  });
  return *this;
}

template <class T>
Option Options::add(const std::string& names, const std::string& placeholder, T& value,
                    const std::string& help) {
  CLI::Option* option = nullptr;
  if constexpr (std::is_same_v<T, std::string> || std::is_same_v<T, std::vector<std::string>>) {
    option = app_.add_option(names, value, help);
    // An option that may be repeated takes one value each time, and not the arguments after it.
    if (names.starts_with('-')) option->allow_extra_args(false);
  } else {
    const auto store = [&value, names](const std::string& text) {
      try {
        convert(text, value);
      } catch (const std::invalid_argument& error) {
        throw CLI::ValidationError(names, error.what());
      }
    };
    option = app_.add_option_function<std::string>(names, store, help);
  }
  return Option(option->type_name(placeholder));
}

using Text = const std::string&;
template Option Options::add(Text, Text, std::string&, Text);
template Option Options::add(Text, Text, std::vector<std::string>&, Text);
template Option Options::add(Text, Text, double&, Text);
template Option Options::add(Text, Text, int&, Text);
template Option Options::add(Text, Text, std::uint64_t&, Text);
template Option Options::add(Text, Text, std::optional<double>&, Text);
template Option Options::add(Text, Text, std::optional<std::uint64_t>&, Text);

Option Options::parsed(Text names, Text placeholder, const std::function<void(Text)>& read,
                       Text help) {
  return Option(app_.add_option_function<std::string>(names, read, help)->type_name(placeholder));
}

Option Options::repeated(Text names, Text placeholder, const std::function<void(Text)>& read,
                         Text help) {
  const auto read_all = [read](const std::vector<std::string>& texts) {
    std::ranges::for_each(texts, read);
  };
  CLI::Option* option = app_.add_option_function<std::vector<std::string>>(names, read_all, help);
  return Option(option->allow_extra_args(false)->type_name(placeholder));
}

Option Options::flag(Text names, const std::function<void()>& set, Text help) {
  return Option(app_.add_flag_callback(names, set, help));
}

Option Options::flag(const std::string& names, bool& value, const std::string& help) {
  return Option(app_.add_flag(names, value, help));
}

Option Options::threads(int& value) {
  value = all_cores();
  return add("--threads", "N", value, "Threads to use (default: all cores)").within(1, 4096);
}

std::vector<Command>& commands() {
  static std::vector<Command> registered;
  return registered;
}

Status run(int argc, const char* const* argv) {
  try {
    const WarningSink sink;
    const Status status = parse_and_run(argc, argv);
    show_warnings();
    // An earlier flush, before a line on stderr, may have been the one to fail.
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) fail_to_print();
    return status;
  } catch (const CheckFailed& error) {
    tell(error.what());
    return Status::check_failed;
  } catch (const Error& error) {
    tell(error.what());
  } catch (const std::bad_alloc&) {
    tell("beamgrid: out of memory");
  } catch (const std::exception& error) {
    tell(fmt::format("beamgrid: {}", error.what()));
  }
  return Status::bad_input;
}

void print(std::string_view text) {
  ProgressBar::wipe();
  write(for_terminal(text));
}

void print_file(std::string_view text) {
  isatty(STDOUT_FILENO) != 0 ? print(text) : write(text);
}

void tell(std::string_view text) {
  std::fflush(stdout);
  ProgressBar::wipe();
  std::fprintf(stderr, "%s\n", for_terminal(text).c_str());
}

void show_warnings() {
  static std::size_t shown = 0;
  for (const std::vector<std::string> all = warnings_so_far(); shown < all.size(); ++shown)
    tell("beamgrid: warning: " + all[shown]);
}

}  // namespace beamgrid::cli
