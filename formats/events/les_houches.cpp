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
    numbers.skip(2);
    event.record_end = numbers.end_line();
  }
}

/// With jet matching, a <pdfrwt> lists several densities. Such an element is ignored.
void parse_densities(LheEvent& event, const std::string& file) {
  const std::string_view text = event.text;
  constexpr std::array<std::string_view, 2> tags{"<pdfrwt beam=\"1\">", "<pdfrwt beam=\"2\">"};
  for (std::size_t side = 0; side < 2; ++side) {
    event.densities[side].reset();
    const std::size_t place = text.find(tags[side], event.record_end);
    if (place == std::string_view::npos) continue;
    Numbers numbers(text, place + tags[side].size(), file, event.line);
    if (numbers.integer() != 1) continue;
    event.densities[side] = LheDensity{numbers.integer(), numbers.real(), numbers.real()};
  }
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
  Tag init = expect({"header", "init", "event"}, "before <init>");
  for (; init.name == "header"; init = expect({"header", "init", "event"}, "before <init>")) {
    if (!init.self_closing) header_end_ = pass_to("/header", "before <init>");
  }
  if (init.name == "event") refuse(init, "an event comes before <init>, which names the beams");
  init_ = init.span.begin;
  pass_to("/init", "inside <init>");
  markup_.take(head_);
  Numbers numbers(head_, init.span.end, name(), init.line);
  for (LheBeam& beam : beams_) {
    beam.id = numbers.integer();
    beam.id_text = numbers.last();
  }
  for (LheBeam& beam : beams_) {
    beam.energy = numbers.real();
    beam.energy_text = numbers.last();
    if (beam.energy <= 0) numbers.fail("a beam's energy is not positive");
  }
}

std::optional<std::string_view> LheReader::setting(std::string_view name) const {
  const std::string_view head = head_;
  const std::string key = fmt::format("= {} ", name);
  const std::size_t end = head.find(key, head.find("<MGRunCard>"));
  if (end == std::string_view::npos) return std::nullopt;
  const std::size_t begin = head.rfind('\n', end) + 1;
  return trimmed(head.substr(begin, end - begin));
}

Tag LheReader::expect(std::initializer_list<std::string_view> names, std::string_view inside) {
  if (const std::optional<Tag> tag = markup_.next(names)) return *tag;
  throw FileError(
      fmt::format("{} is cut off: it ends {}, at line {}", name(), inside, markup_.lines().line()));
}

// Some generators declare their weights in the header, and some in <init>.
std::size_t LheReader::pass_to(std::string_view closing, std::string_view inside) {
  Tag tag = expect({closing, "/initrwgt"}, inside);
  for (; tag.name != closing; tag = expect({closing, "/initrwgt"}, inside))
    weights_end_ = tag.span.begin;
  return tag.span.begin;
}

std::vector<TextEdit> LheReader::declare(std::vector<LheWeight>& weights) const {
  if (weights.empty()) return {};
  std::string text = "<weightgroup name=\"beamgrid\" combine=\"none\">\n";
  for (LheWeight& weight : weights) {
    const auto taken = [&](const std::string& id) {
      return head_.find('"' + id + '"') != npos || head_.find('\'' + id + '\'') != npos ||
             text.find("id=\"" + id + '"') != npos;
    };
    const std::string plain = weight.id = xml_text(printable(weight.id));
    for (int k = 2; taken(weight.id); ++k) weight.id = fmt::format("{}_{}", plain, k);
    text += fmt::format("<weight id=\"{}\"> {} </weight>\n", weight.id,
                        xml_text(printable(weight.description)));
  }
  text += "</weightgroup>\n";
  if (weights_end_ == 0) text = "<initrwgt>\n" + text + "</initrwgt>\n";
  if (weights_end_ == 0 && header_end_ == 0) text = "<header>\n" + text + "</header>\n";
  const std::size_t place = weights_end_ != 0  ? weights_end_
                            : header_end_ != 0 ? header_end_
                                               : init_;
  std::vector<TextEdit> edits{{{place, place}, text}};
  // Pythia reads no weights from a file that says it is of version 1.
  const std::size_t tag = head_.find("<LesHouchesEvents");
  if (const std::size_t version = head_.find("1.0", tag); version < head_.find('>', tag))
    edits.push_back({{version, version + 1}, "3"});
  return edits;
}

void LheReader::refuse(const Tag& tag, std::string_view cause) const {
  throw FileError(fmt::format("{}:{}: {}", name(), tag.line, cause));
}

bool LheReader::next(LheEvent& event) {
  const Tag open = expect({"event", "/event", "/LesHouchesEvents"}, "without </LesHouchesEvents>");
  if (open.name == "/event") refuse(open, "an event ends that has no <event> of its own");
  if (open.name != "event") {
    if (const auto more = markup_.next({"event", "LesHouchesEvents"})) {
      refuse(*more, "a second file follows </LesHouchesEvents>: give each alone");
    }
    markup_.take(event.text);
    return false;
  }
  const auto next_tag = [&] {
    return expect({"/event", "event", "/rwgt", "/LesHouchesEvents"}, "inside an event");
  };
  Tag close = next_tag();
  for (event.weights_end = 0; close.name == "/rwgt"; close = next_tag())
    event.weights_end = close.span.begin;
  if (close.name != "/event") refuse(open, "the event is cut off");
  markup_.take(event.text);
  event.line = open.line;
  event.attributes = {open.span.begin + std::string_view("<event").size(), open.span.end - 1};
  event.end = close.span.begin;
  parse_record(event, name());
  parse_densities(event, name());
  return true;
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
  if (event.weights_end != 0) return {{event.weights_end, event.weights_end}, text};
  return {{event.end, event.end}, "<rwgt>\n" + text + "</rwgt>\n"};
}

}  // namespace beamgrid
