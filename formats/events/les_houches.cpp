#include "formats/events/les_houches.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "beamgrid/error.hpp"
#include "formats/text/fields.hpp"
#include "formats/text/safe_text.hpp"

namespace beamgrid {
namespace {

bool is_space(char c) {
  return c == ' ' || c == '\t';
}

int significant_digits(std::string_view number, bool with_final_zeros = true) {
  number = number.substr(0, number.find_first_of("eEdD"));
  number.remove_prefix(std::min(number.find_first_of("123456789"), number.size()));
  if (!with_final_zeros) number = number.substr(0, number.find_last_of("123456789") + 1);
  return static_cast<int>(std::ranges::count_if(number, is_digit));
}

// `tag` is an element's closing tag, or its only one.
ElementEnd end_of(const Tag& tag) {
  if (tag.self_closing) return {{tag.span.end - 2, tag.span.end}, tag.name};
  return {{tag.span.begin, tag.span.begin}, tag.name};
}

TextEdit add_at(const ElementEnd& end, const std::string& text) {
  if (end.span.begin == end.span.end) return {end.span, text};
  return {end.span, fmt::format(">\n{}</{}>", text, end.name)};
}

// Generators write a scale that they do not know as 0 or -1.
std::optional<double> positive_attribute(std::string_view text, const Tag& tag,
                                         std::string_view name) {
  const std::optional<TextSpan> span = attribute(text, tag, name);
  const std::optional<double> value = span ? parse_number(trimmed(span->in(text))) : std::nullopt;
  return value && *value > 0 ? value : std::nullopt;
}

/// Reads numbers from a text, starting at the offset `place`. That offset lies in line `line` of
/// the file, from which messages count.
class Numbers {
 public:
  Numbers(std::string_view text, std::size_t place, const std::string& file, std::size_t line)
      : text_(text), start_(place), last_{place, place}, file_(file), line_(line) {}

  double real() {
    const std::string_view field = next();
    // parse_number() takes a plus sign too, but slowly.
    const bool plus = field.starts_with('+') && !field.starts_with("+-");
    const std::optional<double> value = parse_number(field.substr(plus ? 1 : 0));
    if (!value || !std::isfinite(*value)) fail(excerpt(field) + " is not a finite number");
    return *value;
  }

  int integer() {
    const double value = real();
    if (value != std::trunc(value) || std::abs(value) > 2e9) {
      fail(fmt::format("{} stands where an integer must", value));
    }
    return static_cast<int>(value);
  }

  /// The next number, or `absent` if the field holds none.
  double real_or(double absent) { return parse_number(next()).value_or(absent); }

  void skip(int count) {
    for (int k = 0; k < count; ++k) next();
  }

  /// Passes over the rest of the line, and returns where it ends.
  std::size_t end_line() {
    last_.end = std::min(text_.find_first_of("<\n", last_.end), text_.size());
    new_line_ = true;
    return last_.end;
  }

  TextSpan last() const { return last_; }

  [[noreturn]] void fail(std::string_view cause) const {
    const std::string_view passed = text_.substr(start_, last_.begin - start_);
    throw FileError(fmt::format("{}:{}: {}", file_,
                                line_ + std::count(passed.begin(), passed.end(), '\n'), cause));
  }

 private:
  std::string_view next() {
    std::size_t at = last_.end;
    while (at < text_.size()) {
      if (is_space(text_[at]) || (new_line_ && text_[at] == '\n')) {
        ++at;
      } else if (text_[at] == '<' && text_.substr(at).starts_with("<!--")) {
        at = std::min(text_.find("-->", at), text_.size() - 3) + 3;
      } else {
        break;
      }
    }
    last_.begin = at;
    while (at < text_.size() && static_cast<unsigned char>(text_[at]) > ' ' && text_[at] != '<')
      ++at;
    last_.end = at;
    new_line_ = false;
    if (at == last_.begin) fail("a number is missing");
    return text_.substr(last_.begin, at - last_.begin);
  }

  std::string_view text_;
  std::size_t start_;
  TextSpan last_;
  bool new_line_ = true;
  const std::string& file_;
  std::size_t line_;
};

void parse_record(LheEvent& event, const std::string& file) {
  Numbers numbers(event.text, event.attributes.end + 1, file, event.line);
  const int count = numbers.integer();
  event.count = numbers.last();
  numbers.skip(1);
  event.weight = numbers.real();
  event.scale = numbers.real();
  numbers.skip(2);
  event.record_end = numbers.end_line();
  event.particles.clear();
  for (int k = 0; k < count; ++k) {
    LheParticle& particle = event.particles.emplace_back();
    particle.id = numbers.integer();
    particle.id_text = numbers.last();
    particle.status = numbers.integer();
    particle.mothers = {numbers.integer(), numbers.integer()};
    numbers.skip(2);
    particle.px = numbers.real();
    particle.transverse.begin = numbers.last().begin;
    particle.py = numbers.real();
    particle.transverse.end = numbers.last().end;
    particle.pz = numbers.real();
    particle.longitudinal.begin = numbers.last().begin;
    particle.energy = numbers.real();
    particle.longitudinal.end = numbers.last().end;
    particle.mass = numbers.real();
    particle.properties.begin = numbers.last().begin;
    numbers.skip(1);
    particle.helicity = numbers.real_or(particle.helicity);
    particle.properties.end = numbers.last().end;
    event.record_end = numbers.end_line();
  }
}

int digits_of_momenta(const LheEvent& event) {
  const auto most = [&](bool incoming_only) {
    int digits = 0;
    for (const LheParticle& particle : event.particles) {
      if (incoming_only && particle.status != -1) continue;
      const std::string_view pair = particle.longitudinal.in(event.text);
      digits = std::max(digits, significant_digits(pair.substr(pair.find_last_of(" \t>") + 1)));
    }
    return digits;
  };
  // A writer may drop the zeros that end a number. The outgoing particles then show its precision.
  constexpr int fewest_usual = 7;
  const int digits = most(true);
  return digits < fewest_usual ? most(false) : digits;
}

/// With jet matching, a <pdfrwt> lists several densities. Such an element is ignored.
void parse_density(std::string_view text, const Tag& tag, const std::string& file,
                   LheEvent& event) {
  const std::optional<double> beam = positive_attribute(text, tag, "beam");
  if (!beam || (*beam != 1 && *beam != 2)) return;
  Numbers numbers(text, tag.span.end, file, tag.line);
  if (numbers.integer() != 1) return;
  LheDensity density{.id = numbers.integer(), .x = numbers.real()};
  density.digits = significant_digits(numbers.last().in(text));
  density.mu = numbers.real();
  event.densities[beam == 1 ? 0 : 1] = density;
}

}  // namespace

static LineReader checked_start(LineReader lines) {
  constexpr std::size_t first_bytes = 1 << 16;
  const std::string_view start = lines.peek(first_bytes).substr(0, first_bytes);
  if (start.find("<LesHouchesEvents") != std::string_view::npos) return lines;
  throw FileError(fmt::format(
      "{} is no Les Houches event file, which starts with <LesHouchesEvents>: it {}", lines.name(),
      start.empty() ? "is empty" : "starts with " + excerpt(start.substr(0, start.find('\n')))));
}

LheReader::LheReader(LineReader lines) : markup_(checked_start(std::move(lines))) {
  const Tag root = expect({"LesHouchesEvents"}, "before <LesHouchesEvents>");
  version_ = attribute(markup_.held(), root, "version");
  Tag init = expect({"header", "init", "event"}, "before <init>");
  for (; init.name == "header"; init = expect({"header", "init", "event"}, "before <init>")) {
    header_end_ = end_of(init.self_closing ? init : read_section("/header", "before <init>"));
  }
  if (init.name == "event") refuse(init, "an event comes before <init>, which names the beams");
  init_ = init.span.begin;
  read_section("/init", "inside <init>");
  markup_.take(head_);
  Numbers numbers(head_, init.span.end, name(), init.line);
  for (LheBeam& beam : beams_) {
    beam.id = numbers.integer();
    beam.id_text = numbers.last();
  }
  for (LheBeam& beam : beams_) {
    beam.energy = numbers.real();
    beam.energy_text = numbers.last();
    beam.digits = significant_digits(beam.energy_text.in(head_), false);
    if (beam.energy <= 0) numbers.fail("a beam's energy is not positive");
  }
}

std::optional<std::string_view> LheReader::setting(const std::string& name) const {
  const auto found = run_card_.find(name);
  if (found == run_card_.end()) return std::nullopt;
  return found->second;
}

// Its lines are "VALUE = NAME ! remark".
void LheReader::read_run_card(std::string_view text) {
  LineReader lines(lower_case(text), name());
  while (const std::optional<std::string_view> whole = lines.next()) {
    const std::string_view line = whole->substr(0, whole->find_first_of("!#"));
    const std::size_t equals = line.rfind('=');
    if (equals == npos) continue;
    run_card_[std::string(trimmed(line.substr(equals + 1)))] = trimmed(line.substr(0, equals));
  }
}

Tag LheReader::expect(std::initializer_list<std::string_view> names, std::string_view inside) {
  if (const std::optional<Tag> tag = markup_.next(names)) return *tag;
  throw FileError(
      fmt::format("{} is cut off: it ends {}, at line {}", name(), inside, markup_.lines().line()));
}

// Some generators declare their weights in the header, and some in <init>.
Tag LheReader::read_section(std::string_view closing, std::string_view inside) {
  for (std::size_t card = npos;;) {
    const Tag tag =
        expect({closing, "initrwgt", "/initrwgt", "weight", "MGRunCard", "/MGRunCard"}, inside);
    const std::string_view text = markup_.held();
    if (tag.name == closing) return tag;
    if (tag.name == "/initrwgt" || (tag.name == "initrwgt" && tag.self_closing)) {
      weights_end_ = end_of(tag);
    } else if (tag.name == "weight") {
      if (const auto id = attribute(text, tag, "id")) weight_ids_.emplace(trimmed(id->in(text)));
    } else if (tag.name == "MGRunCard") {
      card = tag.span.end;
    } else if (tag.name == "/MGRunCard" && card != npos) {
      read_run_card(TextSpan{card, tag.span.begin}.in(text));
    }
  }
}

static std::string weight_group(std::vector<LheWeight>& weights, std::set<std::string> ids) {
  std::string text = "<weightgroup name=\"beamgrid\" combine=\"none\">\n";
  for (LheWeight& weight : weights) {
    const std::string plain = weight.id = xml_text(printable(weight.id));
    for (int k = 2; !ids.insert(weight.id).second; ++k) weight.id = fmt::format("{}_{}", plain, k);
    text += fmt::format("<weight id=\"{}\"> {} </weight>\n", weight.id,
                        xml_text(printable(weight.description)));
  }
  return text + "</weightgroup>\n";
}

std::vector<TextEdit> LheReader::add_to_header(std::string element,
                                               std::vector<LheWeight>& weights) const {
  std::vector<TextEdit> edits;
  if (!weights.empty()) {
    const std::string group = weight_group(weights, weight_ids_);
    if (weights_end_) edits.push_back(add_at(*weights_end_, group));
    if (!weights_end_) element += "<initrwgt>\n" + group + "</initrwgt>\n";
    // Pythia reads no weights from a file that says it is of version 1.
    if (version_ && version_->in(head_).starts_with('1')) edits.push_back({*version_, "3.0"});
  }
  edits.push_back(header_end_ ? add_at(*header_end_, element)
                              : TextEdit{{init_, init_}, "<header>\n" + element + "</header>\n"});
  return edits;
}

void LheReader::refuse(const Tag& tag, std::string_view cause) const {
  throw FileError(fmt::format("{}:{}: {}", name(), tag.line, cause));
}

bool LheReader::next(LheEvent& event) {
  const auto next_tag = [&] {
    return expect({"event", "/event", "eventgroup", "/eventgroup", "/LesHouchesEvents"},
                  "without </LesHouchesEvents>");
  };
  Tag open = next_tag();
  for (; open.name.ends_with("eventgroup"); open = next_tag()) {
    group_events_.reset();
    if (open.name == "eventgroup" && !open.self_closing) group_events_ = 0;
  }
  if (open.name == "/event") refuse(open, "an event ends that has no <event> of its own");
  if (open.name != "event") {
    if (const auto more = markup_.next({"event", "LesHouchesEvents"})) {
      refuse(*more, "a second file follows </LesHouchesEvents>: give each alone");
    }
    markup_.take(event.text);
    return false;
  }
  event.continues_group = group_events_ && (*group_events_)++ > 0;
  read_event(open, event);
  return true;
}

void LheReader::read_event(const Tag& open, LheEvent& event) {
  event.line = open.line;
  event.attributes = {open.span.begin + 1 + open.name.size(), open.span.end - 1};
  event.has_y = attribute(markup_.held(), open, "y_plus").has_value();
  event.factorisation_scale = positive_attribute(markup_.held(), open, "muf2");
  if (event.factorisation_scale) event.factorisation_scale = std::sqrt(*event.factorisation_scale);
  event.weights_end.reset();
  event.densities = {};
  // The numbers of a <pdfrwt> may stand on a later line, so they are read once the event is whole.
  std::vector<Tag> densities;
  for (;;) {
    const Tag tag = expect(
        {"/event", "pdfrwt", "/rwgt", "rwgt", "scales", "beamgrid", "event", "/LesHouchesEvents"},
        "inside an event");
    if (tag.name == "/event") {
      event.end = tag.span.begin;
      break;
    }
    if (tag.name == "event" || tag.name == "/LesHouchesEvents")
      refuse(open, "the event is cut off");
    if (tag.name == "pdfrwt" && !tag.self_closing) densities.push_back(tag);
    if (tag.name == "/rwgt" || (tag.name == "rwgt" && tag.self_closing))
      event.weights_end = end_of(tag);
    if (tag.name == "beamgrid") event.has_y = true;
    if (tag.name != "scales") continue;
    if (const auto mu = positive_attribute(markup_.held(), tag, "muf"))
      event.factorisation_scale = mu;
  }
  markup_.take(event.text);
  parse_record(event, name());
  event.digits = digits_of_momenta(event);
  for (const Tag& tag : densities) parse_density(event.text, tag, name(), event);
}

void append_edited(std::string& out, std::string_view text, std::vector<TextEdit> edits) {
  std::ranges::stable_sort(edits, {}, [](const TextEdit& edit) { return edit.span.begin; });
  std::size_t copied = 0;
  for (const TextEdit& edit : edits) {
    out.append(text, copied, edit.span.begin - copied).append(edit.text);
    copied = edit.span.end;
  }
  out.append(text, copied);
}

std::vector<TextEdit> record_edits(const LheEvent& event, const std::vector<LheParticle>& added) {
  std::vector<TextEdit> edits;
  if (!added.empty())
    edits.push_back({event.count, std::to_string(event.particles.size() + added.size())});
  for (const LheParticle& particle : event.particles) {
    if (particle.replaced) {
      edits.push_back({particle.id_text, std::to_string(particle.id)});
      edits.push_back(
          {particle.properties, fmt::format("{} 0 {}", particle.mass, particle.helicity)});
    }
    if (particle.turned)
      edits.push_back({particle.transverse, fmt::format("{:+} {:+}", particle.px, particle.py)});
    if (particle.moved)
      edits.push_back(
          {particle.longitudinal, fmt::format("{:+} {}", particle.pz, particle.energy)});
  }
  for (const LheParticle& particle : added) {
    edits.push_back(
        {{event.record_end, event.record_end},
         fmt::format("\n{:9} {:2} {:4} {:4}    0    0 {:+} {:+} {:+} {} {} 0.0000e+00 9.0000e+00",
                     particle.id, particle.status, particle.mothers[0], particle.mothers[1],
                     particle.px, particle.py, particle.pz, particle.energy, particle.mass)});
  }
  return edits;
}

TextEdit weights_edit(const LheEvent& event, const std::vector<LheWeight>& weights,
                      const std::vector<double>& values) {
  std::string text;
  for (std::size_t k = 0; k < weights.size(); ++k)
    text += fmt::format("<wgt id=\"{}\"> {:+.9e} </wgt>\n", weights[k].id, values[k]);
  if (event.weights_end) return add_at(*event.weights_end, text);
  return {{event.end, event.end}, "<rwgt>\n" + text + "</rwgt>\n"};
}

}  // namespace beamgrid
