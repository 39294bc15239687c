// Streams Les Houches event files (hep-ph/0609017), and edits them in place: text that is not
// edited is copied byte for byte.
#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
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
  /// SPINUP: the helicity, or 9 where the file does not state it.
  double helicity = 9;
  /// The text of px and py, and the text of pz and the energy. `turned` says that the first pair
  /// has changed since it was read, and `moved` that the second has.
  TextSpan transverse{};
  TextSpan longitudinal{};
  bool turned = false;
  bool moved = false;
  /// The text of the id, and that from the mass to the helicity. `replaced` says that these have
  /// changed.
  TextSpan id_text{};
  TextSpan properties{};
  bool replaced = false;
};

/// What MadGraph's <pdfrwt> says of one beam.
struct LheDensity {
  int id = 0;
  double x = 0;
  double mu = 0;
  /// The significant digits to which x is written.
  int digits = 0;
};

/// Where text can be added as the last content of an element.
struct ElementEnd {
  /// Empty at the start of the closing tag, or else the "/>" of an element without content.
  TextSpan span;
  std::string_view name;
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
  /// That of <rwgt>.
  std::optional<ElementEnd> weights_end;
  /// SCALUP in GeV, which is negative where the file gives no scale.
  double scale = 0;
  /// The factorisation scale in GeV, if <scales muf> or the attribute muf2 states it.
  std::optional<double> factorisation_scale;
  /// The significant digits to which the incoming momenta are written.
  int digits = 0;
  /// Whether an earlier event stands in the same <eventgroup>.
  bool continues_group = false;
  /// Whether the event has y_plus, in its tag or in an element <beamgrid>.
  bool has_y = false;
  std::vector<LheParticle> particles;
  /// In the file's order of beams.
  std::array<std::optional<LheDensity>, 2> densities;
};

/// The first beam runs along +z.
struct LheBeam {
  int id = 0;
  double energy = 0;
  /// The significant digits of the energy, without the zeros that end it.
  int digits = 0;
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
  /// A value of MadGraph's run card in the header. The name and the value are in lower case.
  std::optional<std::string_view> setting(const std::string& name) const;

  /// The edits of the head that add the `element` to the header, and that declare these weights
  /// beside the file's own. An id that the file already uses gets a suffix.
  std::vector<TextEdit> add_to_header(std::string element, std::vector<LheWeight>& weights) const;

  /// Returns false after the last event, and leaves the rest of the file in `event.text`.
  bool next(LheEvent& event);

 private:
  Tag expect(std::initializer_list<std::string_view> names, std::string_view inside);
  Tag read_section(std::string_view closing, std::string_view inside);
  void read_run_card(std::string_view text);
  void read_event(const Tag& open, LheEvent& event);
  [[noreturn]] void refuse(const Tag& tag, std::string_view cause) const;

  MarkupReader markup_;
  std::string head_;
  /// The ends of <initrwgt> and <header>, the start of <init>, and the file's version.
  std::optional<ElementEnd> weights_end_;
  std::optional<ElementEnd> header_end_;
  std::size_t init_ = 0;
  std::optional<TextSpan> version_;
  std::set<std::string> weight_ids_;
  std::map<std::string, std::string> run_card_;
  /// The number of events so far in the open <eventgroup>, if one is open.
  std::optional<int> group_events_;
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
