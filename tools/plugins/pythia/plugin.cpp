// Gives Pythia's own processes the beams of a grid: beamstrahlung and the energy spread. Pythia
// adds its own ISR. Beam A moves along +z.
//
// Pythia has no hook for this, so the plug-in uses its private members: compile with
// -fno-access-control. An exception would abort the host program, and so none leaves this file.
#include <Pythia8/Plugins.h>
#include <Pythia8/Pythia.h>

#include <cmath>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <typeinfo>

#include "collider.hpp"
#include "phase_space.hpp"

#if PYTHIA_VERSION_INTEGER < 8310 || PYTHIA_VERSION_INTEGER > 8312
#error "This plug-in uses Pythia's private members, and was tested only with 8.310 to 8.312."
#endif

namespace beamgrid_pythia {
namespace {

using Pythia8::Settings;

void require(bool holds, const std::string& cause) {
  if (!holds) throw std::runtime_error(cause);
}

void check_card(Settings& settings) {
  for (const std::string key : {"eCM", "eA", "eB", "pxA", "pyA", "pzA", "pxB", "pyB", "pzB"}) {
    require(settings.parm("Beams:" + key) == settings.parmDefault("Beams:" + key),
            "the card sets Beams:" + key +
                ", but the grid gives the energies. Remove that line. For another energy, set "
                "Beamgrid:sqrtS");
  }
  for (const std::string key : {"PxA", "PyA", "PzA", "PxB", "PyB", "PzB"}) {
    require(settings.parm("Beams:sigma" + key) == 0,
            "the card sets Beams:sigma" + key +
                ", but the grid gives the energy spread. Remove that line");
  }
  require(settings.mode("Beams:frameType") < 4,
          "Les Houches events have their beams already. The plug-in serves Pythia's own processes");
  require(settings.flag("ProcessLevel:all"), "the plug-in needs ProcessLevel:all = on");
  for (const std::string key : {"Beams:allowVariableEnergy", "SecondHard:generate",
                                "PDF:lepton2gamma", "PDF:beamA2gamma", "PDF:beamB2gamma"}) {
    require(!settings.flag(key), "the plug-in can't serve " + key + " = on");
  }
  // Pythia itself may crash on these with lepton beams, before the first event.
  for (const char* group : {"SoftQCD:", "LowEnergyQCD:"}) {
    for (const auto& [key, flag] : settings.getFlagMap(group))
      require(!flag.valNow || flag.valDefault, "the plug-in can't serve " + flag.name + " = on");
  }
}

}  // namespace

class BeamgridBeams : public Pythia8::BeamShape {
 public:
  BeamgridBeams(Pythia8::Pythia* pythia, Settings* /*settings*/, Pythia8::Logger* /*logger*/)
      : pythia_(*pythia) {}

  /// Pythia::init() calls this after it has read the card's beams, and before it uses them.
  void init(Settings& settings, Pythia8::Rndm* random) override {
    BeamShape::init(settings, random);
    allowMomentumSpread = false;
    extended_ = false;
    try {
      check_card(settings);
      open_collider(settings);
      set_beams(settings);
    } catch (const std::exception& error) {
      report(error);
      // This function has no way to fail, but Pythia checks its beams next.
      Pythia8::BeamSetup& setup = pythia_.beamSetup;
      setup.idA = setup.idB = 0;
      setup.beamA2gamma = setup.beamB2gamma = false;
      setup.doProcessLevel = true;
      settings.flag("Check:beams", true);
    }
  }

  /// Pythia adds deltaPz to the momenta that it was initialised with.
  void pick() override {
    if (!extended_) extend_processes();
    BeamShape::pick();
    const Pythia8::BeamSetup& setup = pythia_.beamSetup;
    const auto momentum = [&](int id) {
      const double energy = id > 0 ? accepted_.minus : accepted_.plus;
      return std::sqrt(energy * energy - setup.mA * setup.mA);
    };
    deltaPzA = momentum(setup.idA) - setup.pAinit.pz();
    deltaPzB = -momentum(setup.idB) - setup.pBinit.pz();
  }

 private:
  void report(const std::exception& error) {
    // Print:quiet must not hide why the run stops.
    pythia_.logger.setVerbosity(std::max(pythia_.logger.getVerbosity(), 1));
    pythia_.logger.isQuietSave = false;
    pythia_.logger.printErrors = true;
    pythia_.logger.abortMsg("BeamgridBeams", error.what(), "", true);
  }

  void open_collider(Settings& settings) {
    const std::string name = settings.word("Beamgrid:grid");
    require(name != "void", "the card must set Beamgrid:grid, to a grid's name or file");
    Collider& collider = collider_.emplace(name);
    const double design = collider.design_sqrt_s();
    const double sqrt_s = settings.parm("Beamgrid:sqrtS");
    require(sqrt_s >= 0, "Beamgrid:sqrtS is negative");
    require(sqrt_s > 0 || design > 0, "the grid " + name + " states no energy: set Beamgrid:sqrtS");
    require(sqrt_s == 0 || design == 0 || std::abs(sqrt_s / design - 1) <= 0.1 ||
                settings.flag("Beamgrid:anyEnergy"),
            "the grid " + name + " has the beams of " + std::to_string(design) +
                " GeV, and Beamgrid:sqrtS is over 10% from that. Take the grid for your energy, or "
                "set Beamgrid:anyEnergy = on");
    if (sqrt_s > 0) collider.set_sqrt_s(sqrt_s);

    const auto warn = [this](const std::string& text) {
      pythia_.logger.warningMsg("BeamgridBeams", text);
    };
    if (!collider.text("note").empty()) warn(collider.text("note"));
    if (collider.number("polarisation_plus") != 0 || collider.number("polarisation_minus") != 0)
      warn("the grid's beams are polarised, but Pythia's processes are not");
  }

  /// Pythia fixes the largest mass at init(), so it gets energies above every draw.
  void set_beams(Settings& settings) {
    Pythia8::BeamSetup& setup = pythia_.beamSetup;
    const int lepton = static_cast<int>(collider_->number("lepton"));
    require(std::abs(setup.idA) == lepton && setup.idB == -setup.idA,
            "the grid " + collider_->text("name") + " needs Beams:idA = " + std::to_string(lepton) +
                " and Beams:idB = " + std::to_string(-lepton) + ", or the reverse");
    accepted_ = collider_->highest();
    setup.eA = setup.idA > 0 ? accepted_.minus : accepted_.plus;
    setup.eB = setup.idA > 0 ? accepted_.plus : accepted_.minus;
    // With frameType = 1, Pythia would drop the boost of unequal beams.
    setup.frameType = setup.boostType = 2;
    setup.doMomentumSpread = true;
    settings.mode("Beams:frameType", 2);
    settings.flag("Beams:allowMomentumSpread", true);
  }

  static void replace_phase_space(Pythia8::ProcessContainer& process,
                                  Pythia8::PhaseSpacePtr space) {
    process.subObjects.erase(process.phaseSpacePtr.get());
    process.phaseSpacePtr = std::move(space);
    process.registerSubObject(*process.phaseSpacePtr);
  }

  /// False unless the process has just that phase space.
  template <class Base, int outgoing>
  bool extend(Pythia8::ProcessContainer& process) {
    const Pythia8::PhaseSpace& space = *process.phaseSpacePtr;
    if (typeid(space) != typeid(Base)) return false;
    replace_phase_space(process, std::make_shared<WithBeams<Base, outgoing>>(
                                     static_cast<const Base&>(space), *collider_, accepted_));
    process.sigmaMx = process.phaseSpacePtr->sigmaMax();
    return true;
  }

  /// The processes exist only after init(), so this waits for the first event.
  void extend_processes() {
    extended_ = true;
    Pythia8::ProcessLevel& level = pythia_.processLevel;
    try {
      level.sigmaMaxSum = 0;
      for (Pythia8::ProcessContainer* process : level.containerPtrs) {
        if (process->sigmaMx == 0) continue;
        require(extend<Pythia8::PhaseSpace2to1tauy, 1>(*process) ||
                    extend<Pythia8::PhaseSpace2to2tauyz, 2>(*process) ||
                    extend<Pythia8::PhaseSpace2to3tauycyl, 3>(*process),
                "the plug-in can't serve the phase space of the process " + process->name());
        level.sigmaMaxSum += process->sigmaMx;
      }
      require(level.sigmaMaxSum > 0,
              "the grid's beams are below the threshold or the cuts of every process");
    } catch (const std::exception& error) {
      report(error);
      for (Pythia8::ProcessContainer* process : level.containerPtrs) {
        replace_phase_space(*process, std::make_shared<Stopped>());
        process->sigmaMx = 1;
      }
      pythia_.isInit = false;
    }
  }

  Pythia8::Pythia& pythia_;
  std::optional<Collider> collider_;
  Energies accepted_;
  bool extended_ = false;
};

namespace {

void register_settings(Settings* settings) {
  settings->addWord("Beamgrid:grid", "void");
  settings->addParm("Beamgrid:sqrtS", 0, false, false, 0, 0);
  settings->addFlag("Beamgrid:anyEnergy", false);
}

}  // namespace
}  // namespace beamgrid_pythia

// Pythia's macros name its classes without their namespace.
using namespace Pythia8;
using beamgrid_pythia::BeamgridBeams;

PYTHIA8_PLUGIN_CLASS(BeamShape, BeamgridBeams, true, true, true)
PYTHIA8_PLUGIN_SETTINGS(beamgrid_pythia::register_settings)
PYTHIA8_PLUGIN_VERSIONS(PYTHIA_VERSION_INTEGER)
