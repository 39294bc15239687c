#include "formats/svg/ruler.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace beamgrid::plot {
namespace {

/// The difference of two numbers of at most this size does not overflow.
constexpr double largest = 1e307;

/// A step of 1, 2 or 5 times a power of ten, and the number of minor steps in it.
struct Step {
  double size;
  int exponent;
  int parts;
};

Step step_of_at_least(double size) {
  const int exponent = static_cast<int>(std::floor(std::log10(size)));
  const double unit = std::pow(10.0, exponent);
  for (const int digit : {1, 2, 5}) {
    if (size <= digit * unit * (1 + 1e-9)) return {digit * unit, exponent, digit == 2 ? 4 : 5};
  }
  return {10 * unit, exponent + 1, 5};
}

std::string fixed(double value, int decimals) {
  return fmt::format("{}{:.{}f}", value < 0 ? "−" : "", std::abs(value), std::max(decimals, 0));
}

std::string power_of_ten(int exponent) {
  if (exponent == 0 || exponent == 1) return exponent == 0 ? "1" : "10";
  return fmt::format("10^{{{}}}", fixed(exponent, 0));
}

/// A tick's label, with digits down to 10^`last`, on an axis whose largest value is about
/// 10^`first`.
std::string number(double value, int first, int last) {
  if (value == 0) return "0";
  if (first >= -3 && first <= 4) return fixed(value, -last);
  return fixed(value / std::pow(10.0, first), first - last) + "×" + power_of_ten(first);
}

}  // namespace

Ruler::Ruler(const Axis& axis, const std::vector<double>& values, double margin)
    : log_(axis.log), reversed_(axis.reversed) {
  const auto scaled = [&](double v) {
    return log_ ? std::log10(v) : std::clamp(v, -largest, largest);
  };
  const double min = axis.min.value_or(NAN);
  const double max = axis.max.value_or(NAN);
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  const auto cover = [&](double value) {
    if (!takes(value) || value < min || value > max) return;
    low = std::min(low, scaled(value));
    high = std::max(high, scaled(value));
  };
  for (const double value : values) cover(value);
  cover(min);
  cover(max);
  if (low > high) return;

  if (high - low <= 1e-12 * std::max({std::abs(low), std::abs(high), log_ ? 1 : 1e-290})) {
    const double half = log_ || std::abs(low) < 1e-290 ? 1 : 0.1 * std::abs(low);
    low_ = takes(min) && !takes(max) ? low : low - half;
    high_ = takes(max) && !takes(min) ? high : high + half;
    return;
  }
  low_ = takes(min) ? low : low - margin * (high - low);
  high_ = takes(max) ? high : high + margin * (high - low);
}

bool Ruler::takes(double value) const {
  return std::isfinite(value) && (!log_ || value > 0);
}

double Ruler::share(double value) const {
  const double scaled = !log_ ? value : value > 0 ? std::log10(value) : -HUGE_VAL;
  const double place = std::clamp((scaled - low_) / (high_ - low_), -30.0, 30.0);
  return reversed_ ? 1 - place : place;
}

std::vector<Tick> Ruler::ticks(int labels) const {
  labels = std::max(labels, 3);
  return log_ && high_ - low_ >= 1 ? log_ticks(labels) : linear_ticks(labels);
}

void Ruler::add_tick(std::vector<Tick>& ticks, double value, std::string label) const {
  const double place = share(value);
  if (place > -1e-6 && place < 1 + 1e-6) ticks.push_back({place, std::move(label)});
}

std::vector<Tick> Ruler::linear_ticks(int labels) const {
  const double low = log_ ? std::max(std::pow(10.0, low_), 1e-305) : low_;
  const double high = log_ ? std::min(std::pow(10.0, high_), largest) : high_;
  if (!(high > low)) return {};
  const Step step = step_of_at_least((high - low) / labels);
  const double minor = step.size / step.parts;
  const double reach = std::max(std::abs(low), std::abs(high));
  const int first = static_cast<int>(std::floor(std::log10(reach)));
  std::vector<Tick> ticks;
  const std::int64_t last = std::llround(high / minor);
  for (std::int64_t k = std::llround(low / minor); k <= last; ++k) {
    const double value = static_cast<double>(k) * minor;
    add_tick(ticks, value, k % step.parts == 0 ? number(value, first, step.exponent) : "");
  }
  return ticks;
}

std::vector<Tick> Ruler::log_ticks(int labels) const {
  const double decades = high_ - low_;
  const Step step = step_of_at_least(std::max(decades / labels, 1.0));
  const int every = static_cast<int>(std::lround(step.size));
  const int minor = std::max(every / step.parts, 1);
  std::vector<Tick> ticks;
  for (int e = static_cast<int>(std::floor(low_)); e <= high_ + 1e-6; ++e) {
    const double decade = std::pow(10.0, e);
    const std::string label =
        decades < 2 && std::abs(e) < 4 ? number(decade, e, e) : power_of_ten(e);
    if (e % minor == 0) add_tick(ticks, decade, e % every == 0 ? label : "");
    for (int digit = 2; every == 1 && digit < 10; ++digit) {
      const bool named = decades < 2 && (digit == 2 || digit == 5);
      add_tick(ticks, digit * decade, named ? number(digit * decade, e, e) : "");
    }
  }
  return ticks;
}

}  // namespace beamgrid::plot
