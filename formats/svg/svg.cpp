#include "formats/svg/svg.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "formats/svg/figure.hpp"
#include "formats/text/safe_text.hpp"

namespace beamgrid::plot {
namespace {

constexpr double script_size = 0.72;

struct Glyph {
  char32_t character;
  /// +1 in a superscript, -1 in a subscript.
  int level;
};

std::vector<Glyph> parse(std::string_view label) {
  const std::u32string text = printable_characters(label);
  std::vector<Glyph> glyphs;
  int level = 0;
  for (std::size_t k = 0; k < text.size(); ++k) {
    const char32_t c = text[k];
    const bool last = k + 1 == text.size();
    if (c == '\\' && !last) {
      glyphs.push_back({text[++k], level});
    } else if ((c == '^' || c == '_') && level == 0 && !last && text[k + 1] == '{') {
      level = c == '^' ? 1 : -1;
      ++k;
    } else if (c == '}' && level != 0) {
      level = 0;
    } else {
      glyphs.push_back({c, level});
    }
  }
  return glyphs;
}

/// A glyph's width in units of the font size, in the widest font that a viewer may choose.
double width(const Glyph& glyph) {
  const char32_t c = glyph.character;
  double share = 0.62;
  if (c >= 0x300 && c < 0x370) share = 0;
  if (std::u32string_view(U" .,:;'|!()[]fijlrt-/").find(c) != std::u32string_view::npos)
    share = 0.36;
  if (std::u32string_view(U"mwMW+=<>%@−×").find(c) != std::u32string_view::npos) share = 0.9;
  if (c >= 0x2E80) share = 1;
  return glyph.level == 0 ? share : share * script_size;
}

double width(const std::vector<Glyph>& glyphs) {
  double sum = 0;
  for (const Glyph& glyph : glyphs) sum += width(glyph);
  return sum;
}

void shorten(std::vector<Glyph>& glyphs, double room) {
  double sum = 1;
  const auto first_cut = std::find_if(glyphs.begin(), glyphs.end(), [&](const Glyph& glyph) {
    return (sum += width(glyph)) > room;
  });
  glyphs.erase(first_cut, glyphs.end());
  glyphs.push_back({U'…', 0});
}

/// Superscripts and subscripts are shifted with dy, since not every viewer knows baseline-shift.
std::string spans(const std::vector<Glyph>& glyphs, double size) {
  const auto shift = [&](int level) { return size * (level > 0 ? -0.38 : level < 0 ? 0.22 : 0); };
  std::string text;
  int level = 0;
  bool open = false;
  for (const Glyph& glyph : glyphs) {
    if (glyph.level != level) {
      text += fmt::format(R"({}<tspan dy="{:.1f}" font-size="{:.1f}">)", open ? "</tspan>" : "",
                          shift(glyph.level) - shift(level),
                          glyph.level == 0 ? size : size * script_size);
      level = glyph.level;
      open = true;
    }
    text += xml_text(to_utf8({&glyph.character, 1}));
  }
  return open ? text + "</tspan>" : text;
}

std::string rectangle(const Box& box) {
  return fmt::format(R"(<rect x="{:.2f}" y="{:.2f}" width="{:.2f}" height="{:.2f}")", box.left,
                     box.top, box.width, box.height);
}

}  // namespace

std::string verbatim(std::string_view text) {
  std::string label;
  for (const char c : text) {
    if (c == '\\' || c == '{' || c == '}') label += '\\';
    label += c;
  }
  return label;
}

double text_width(std::string_view label, double size) {
  return size * width(parse(label));
}

void Svg::text(double x, double y, std::string_view label, TextStyle style) {
  std::vector<Glyph> glyphs = parse(label);
  if (glyphs.empty()) return;
  const double size = std::clamp(style.room / (width(glyphs) + 1e-9), 0.7 * style.size, style.size);
  if (width(glyphs) * size > style.room + 1) shorten(glyphs, style.room / size);
  const char* anchor = style.anchor == Anchor::start ? "start"
                       : style.anchor == Anchor::end ? "end"
                                                     : "middle";
  body_ += fmt::format(
      R"svg(<text transform="translate({:.1f} {:.1f}){}" text-anchor="{}" font-size="{:.1f}">)svg"
      "{}</text>\n",
      x, y, style.upright ? " rotate(-90)" : "", anchor, size, spans(glyphs, size));
}

void Svg::path(std::string_view steps, std::string_view colour, double width,
               std::string_view dashes) {
  if (steps.empty()) return;
  body_ += fmt::format(R"(<path d="{}" fill="none" stroke="{}" stroke-width="{}")", steps, colour,
                       width);
  if (!dashes.empty()) body_ += fmt::format(R"( stroke-dasharray="{}")", dashes);
  body_ += "/>\n";
}

void Svg::line(double x1, double y1, double x2, double y2, std::string_view colour, double width,
               std::string_view dashes) {
  path(fmt::format("M{:.2f} {:.2f}L{:.2f} {:.2f}", x1, y1, x2, y2), colour, width, dashes);
}

void Svg::circle(double x, double y, double radius, std::string_view colour) {
  body_ += fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"{}\" fill=\"{}\"/>\n", x, y, radius,
                       colour);
}

void Svg::fill(const Box& box, std::string_view colour) {
  body_ += fmt::format("{} fill=\"{}\" shape-rendering=\"crispEdges\"/>\n", rectangle(box), colour);
}

void Svg::outline(const Box& box) {
  body_ += rectangle(box) + " fill=\"none\" stroke=\"#000\" stroke-width=\"1.2\"/>\n";
}

void Svg::begin_clip(const Box& box) {
  body_ += fmt::format("<clipPath id=\"c{0}\">{1}/></clipPath>\n<g clip-path=\"url(#c{0})\">\n",
                       clips_++, rectangle(box));
}

void Svg::end_clip() {
  body_ += "</g>\n";
}

std::string Svg::document(double width, double height) const {
  return fmt::format(
      R"(<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="{0:.0f}" height="{1:.0f}" viewBox="0 0 {0:.0f} {1:.0f}" font-family="DejaVu Sans, Helvetica, Arial, sans-serif" stroke-linejoin="round" xml:space="preserve">
<rect width="100%" height="100%" fill="#fff"/>
{2}</svg>
)",
      width, height, body_);
}

}  // namespace beamgrid::plot
