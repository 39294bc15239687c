// Streams Les Houches event files (hep-ph/0609017), and edits them in place: text that is not
// edited is copied byte for byte.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/events/markup.hpp"

namespace beamgrid {

struct LheParticle {
  int id = 0;
  int status = 0;
  /// The mothers' positions in the event, counted from 1.
  std::array<int, 2> mothers{};
  double px = 0, py = 0, pz = 0, energy = 0, mass = 0;
  /// The text of px and py, and the text of pz and the energy. `turned` says that the first pair
  /// has changed since it was read, and `moved` that the second has.
  TextSpan transverse{};
  TextSpan longitudinal{};
  bool turned = false;
  bool moved = false;
};

/// What MadGraph's <pdfrwt> says of one beam.
struct LheDensity {
  int id = 0;
  double x = 0;
  double mu = 0;
};

struct LheEvent {
  /// The text from the end of the previous event to the end of this one. The offsets below refer to
  /// it.
  std::string text;
  /// The line of the event's opening tag in the file.
  std::size_t line = 0;
  /// The attributes of that tag, the number of particles, the end of the last particle's line, and
  /// the start of the closing tag.
  TextSpan attributes;
  TextSpan count;
  std::size_t record_end = 0;
  std::size_t end = 0;
  double weight = 0;
  /// The start of </rwgt>, or 0.
  std::size_t weights_end = 0;
  /// SCALUP in GeV, which is negative where the file gives no scale.
  double scale = 0;
  std::vector<LheParticle> particles;
  /// In the file's order of beams.
  std::array<std::optional<LheDensity>, 2> densities;
};

/// The first beam runs along +z.
struct LheBeam {
  int id = 0;
  double energy = 0;
  /// Where <init> states the id and the energy.
  TextSpan id_text;
  TextSpan energy_text;
};

/// Replaces a span of text. An empty span inserts.
struct TextEdit {
  TextSpan span;
  std::string text;
};

/// One of the named weights of each event (arXiv:1405.1067).
struct LheWeight {
  std::string id;
  std::string description;
};

/// Throws FileError, with the line and the cause, for a file that is foreign, damaged or cut off.
class LheReader {
 public:
  explicit LheReader(LineReader lines);

  const std::string& name() const { return markup_.lines().name(); }
  /// The text up to the end of <init>.
  const std::string& head() const { return head_; }
  const std::array<LheBeam, 2>& beams() const { return beams_; }
  /// A value of MadGraph's run card in the header.
  std::optional<std::string_view> setting(std::string_view name) const;

  /// The edits of the head that declare these weights beside the file's own. An id that the file
  /// already uses gets a suffix.
  std::vector<TextEdit> declare(std::vector<LheWeight>& weights) const;

  /// Returns false after the last event, and leaves the rest of the file in `event.text`.
  bool next(LheEvent& event);

 private:
  Tag expect(std::initializer_list<std::string_view> names, std::string_view inside);
  std::size_t pass_to(std::string_view closing, std::string_view inside);
  [[noreturn]] void refuse(const Tag& tag, std::string_view cause) const;

  MarkupReader markup_;
  std::string head_;
  /// The starts of </initrwgt> and </header>, or 0, and that of <init>.
  std::size_t weights_end_ = 0;
  std::size_t header_end_ = 0;
  std::size_t init_ = 0;
  std::array<LheBeam, 2> beams_;
};

/// Appends the text with the edits, which must not overlap.
void append_edited(std::string& out, std::string_view text, std::vector<TextEdit> edits);

/// The edits that write the momenta that have changed, and the `added` particles after the others.
std::vector<TextEdit> record_edits(const LheEvent& event, const std::vector<LheParticle>& added);

/// The edit that adds the `values` of these weights to the event's own.
TextEdit weights_edit(const LheEvent& event, const std::vector<LheWeight>& weights,
                      const std::vector<double>& values);

}  // namespace beamgrid
