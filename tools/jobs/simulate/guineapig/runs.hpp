// The GuineaPig runs of a plan, each in a folder of its own.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "formats/beams/summary.hpp"
#include "tools/jobs/simulate/guineapig/plan.hpp"

namespace beamgrid::simulate {

class Runs {
 public:
  /// The runs go in `keep`, or else in a temporary folder that the destructor removes. A finished
  /// run in `keep` is used again. Throws ArgumentError if the folder holds runs of another deck.
  Runs(const Machine& machine, const Plan& plan, const std::optional<std::filesystem::path>& keep,
       std::uint64_t seed);
  ~Runs();
  Runs(const Runs&) = delete;
  Runs& operator=(const Runs&) = delete;

  const std::vector<std::string>& folders() const { return folders_; }
  std::string deck(std::size_t run) const;
  /// Writes the input of each run that is not finished.
  void write_decks() const;
  /// Runs the unfinished ones. Throws NotFoundError if the program is missing, and FileError if a
  /// run fails.
  void finish(const std::string& program, int threads,
              const std::function<void(double)>& progress) const;

  RunSummary summary(std::size_t run) const;

 private:
  int seed_of(std::size_t run) const;
  void write_input(std::size_t run) const;
  /// What a run's folder lacks, or "".
  std::string lack(std::size_t run) const;
  std::vector<std::size_t> unfinished() const;
  /// Throws FileError if the run that has just ended failed, or lacks a file.
  void check(std::size_t run, const std::string& program, std::string failure) const;

  const Machine& machine_;
  const Plan& plan_;
  std::uint64_t seed_;
  std::filesystem::path temporary_;
  std::vector<std::string> folders_;
};

}  // namespace beamgrid::simulate
