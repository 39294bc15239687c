// Numbers in messages.
#pragma once

#include <array>
#include <charconv>
#include <string>

namespace beamgrid {

/// The shortest text that reads back as `value`, whatever the locale.
inline std::string to_text(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

}  // namespace beamgrid
