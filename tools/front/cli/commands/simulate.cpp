// beamgrid simulate: from a table of beam parameters to a card.
#include "tools/jobs/simulate/simulate.hpp"

#include <fmt/format.h>

#include "beamgrid/error.hpp"
#include "formats/io/output_file.hpp"
#include "formats/machine/guineapig.hpp"
#include "formats/text/warnings.hpp"
#include "tools/front/cli/command.hpp"
#include "tools/front/cli/progress.hpp"

namespace beamgrid::cli::simulate_command {
namespace {

namespace fs = std::filesystem;

struct Arguments {
  std::string machine;
  std::string output;
  std::string keep;
  DeckChoice deck;
  std::vector<std::string> changes;
  simulate::Request request;
  bool deck_only = false;
  bool print_machine = false;
  bool json = false;
};

Status write_decks(const Machine& machine, Arguments& arguments) {
  fs::path folder = arguments.keep;
  if (folder.empty()) {
    folder =
        arguments.output.empty() ? fs::path(machine.source).filename() : fs::path(arguments.output);
    folder.replace_extension() += "-runs";
  }
  arguments.request.keep = folder;
  const simulate::Decks decks = simulate::write_decks(machine, arguments.request);
  print(arguments.json ? simulate::json_report(machine, decks).text() + "\n" : decks.first);
  tell(
      fmt::format("Wrote the input of {0} runs under {1}. In each of its folders, run\n"
                  "  guinea {2} {3} {4}\n"
                  "Then repeat this command with --keep {1} in place of --deck-only, to fit them.",
                  decks.folders.size(), folder.string(), guineapig::machine_block,
                  guineapig::settings_block, guineapig::summary_file));
  return Status::done;
}

Status run(Arguments& arguments) {
  const Machine machine = open_machine(arguments.machine, arguments.deck, arguments.changes);
  show_warnings();
  if (arguments.print_machine) {
    print_file(machine.text);
    return Status::done;
  }
  if (arguments.deck_only) return write_decks(machine, arguments);
  if (arguments.output.empty()) throw ArgumentError("give the card to write with -o CARD.toml");
  refuse_overwriting_input(arguments.output,
                           {machine.source == "-" ? "/dev/stdin" : machine.source});
  OutputFile card(arguments.output, Content::card);

  const ProgressBar bar("simulating");
  arguments.request.progress = bar.callback();
  if (!arguments.keep.empty()) arguments.request.keep = arguments.keep;
  const simulate::Simulation result = simulate::simulate(machine, arguments.request);
  card.write(result.card);
  card.commit();

  if (result.poor())
    warn(fmt::format("the fit is poor. {} is written, and says so", arguments.output));
  print(arguments.json ? simulate::json_report(machine, result).text() + "\n"
                       : simulate::text_report(machine, result));
  return result.poor() ? Status::check_failed : Status::done;
}

void declare(Options& options, Arguments& a) {
  options
      .add("MACHINE", "", a.machine,
           "A machine file, GuineaPig's acc.dat, or the name of a shipped design")
      .required();
  options.add("-o,--output", "CARD.toml", a.output, "The card to write");
  options
      .parsed(
          "--engine", "",
          [&a](const std::string& name) {
            a.request.engine =
                name == "builtin" ? simulate::Engine::builtin : simulate::Engine::guineapig;
          },
          "What collides the bunches (default: GuineaPig if it is named or on the PATH, or with "
          "--keep or --deck-only, and otherwise the built-in engine)")
      .one_of({"builtin", "guineapig"});
  options.add("--seed", "S", a.request.seed, "The seed of the random numbers (default: 1)");
  options.add("--guineapig", "PROGRAM", a.request.program,
              "The GuineaPig to run (default: guinea on the PATH)");
  options.add("--keep", "FOLDER", a.keep,
              "Keep GuineaPig's runs in this folder, and use those that are finished there");
  options.flag("--deck-only", a.deck_only,
               "Only write GuineaPig's input, into the folder of --keep or else into CARD-runs");
  options.add("--accelerator", "NAME", a.deck.accelerator,
              "The $ACCELERATOR to take from a deck that holds several");
  options.add("--parameters", "NAME", a.deck.parameters,
              "The $PARAMETERS to take from a deck that holds several");
  options.add("--set", "KEY=VALUE", a.changes,
              "Change a key of the machine file, as machine.particles=1e10. May be repeated");
  options.flag("--print-machine", a.print_machine,
               "Only print the machine file that a deck stands for");
  options.flag("--json", a.json, "Print the report as JSON");
  options.threads(a.request.threads);
}

const bool registered =
    register_command({"simulate", "Make a card from a collider's beam parameters",
                      "beamgrid simulate ilc-250-2017 -o ilc.toml --deck-only\n"
                      "beamgrid simulate clic-380-2018 --set machine.particles=4e9 -o clic.toml\n"
                      "beamgrid simulate my-linac.toml -o card.toml --keep runs"},
                     declare, run);

}  // namespace
}  // namespace beamgrid::cli::simulate_command
