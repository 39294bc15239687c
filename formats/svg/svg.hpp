// The few SVG elements that figures are made of.
#pragma once

#include <string>
#include <string_view>

namespace beamgrid::plot {

inline constexpr double font_size = 16;

struct Box {
  double left = 0;
  double top = 0;
  double width = 0;
  double height = 0;

  double right() const { return left + width; }
  double bottom() const { return top + height; }
};

enum class Anchor { start, middle, end };

struct TextStyle {
  Anchor anchor = Anchor::middle;
  double size = font_size;
  /// Whether the text runs from bottom to top.
  bool upright = false;
  /// The width in pixels that the text may take. A longer text is set smaller and, if that is not
  /// enough, cut short.
  double room = 1e9;
};

/// An estimate of a label's width in pixels.
double text_width(std::string_view label, double size = font_size);

class Svg {
 public:
  void text(double x, double y, std::string_view label, TextStyle style = {});
  void path(std::string_view steps, std::string_view colour, double width,
            std::string_view dashes = {});
  void line(double x1, double y1, double x2, double y2, std::string_view colour, double width = 1,
            std::string_view dashes = {});
  void circle(double x, double y, double radius, std::string_view colour);
  void fill(const Box& box, std::string_view colour);
  void outline(const Box& box);
  /// What is drawn between these two calls is cut off at the box.
  void begin_clip(const Box& box);
  void end_clip();

  std::string document(double width, double height) const;

 private:
  std::string body_;
  int clips_ = 0;
};

}  // namespace beamgrid::plot
