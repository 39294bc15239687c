#include "tools/jobs/export/circe2/circe2.hpp"

#include <fmt/format.h>

#include <iterator>

#include "formats/text/safe_text.hpp"

namespace beamgrid {

// Each line of data follows a caption. WHIZARD takes no empty line, not even at the end.
std::string circe2_text(const Circe2Design& design, std::string_view remarks) {
  std::string text = comment("! ", remarks);
  const auto out = std::back_inserter(text);
  fmt::format_to(out, "CIRCE2 FORMAT#1\ndesign, roots\n'{}' {:.12g}\n", design.name, design.sqrt_s);
  fmt::format_to(out, "#channels, pol.support\n{} 'averaged'\n", design.channels.size());
  for (const Circe2Channel& channel : design.channels) {
    fmt::format_to(out, "pid1, pol1, pid2, pol2, lumi\n{} 0 {} 0 {:.10g}\n", channel.particle.minus,
                   channel.particle.plus, channel.luminosity);
    fmt::format_to(out, "#bins1, #bins2, triangle?\n{} {} {}\n", channel.bins.minus.size(),
                   channel.bins.plus.size(), channel.triangle ? 'T' : 'F');
    for (const Beam beam : {Beam::minus, Beam::plus}) {
      fmt::format_to(out, "x{0}, map{0}, alpha{0}, xi{0}, eta{0}, a{0}, b{0}\n{1}\n",
                     beam == Beam::minus ? 1 : 2, channel.bins[beam].front().low);
      for (const Circe2Bin& bin : channel.bins[beam]) {
        fmt::format_to(out, "{} {} {} {} {} {} {}\n", bin.high, bin.code, bin.alpha, bin.xi,
                       bin.eta, bin.a, bin.b);
      }
    }
    text += "weights\n";
    for (const double weight : channel.weights) {
      fmt::format_to(out, "{:.8g}\n", weight < 1e-30 ? 0 : weight);
    }
  }
  return text + "ECRIC2\n";
}

}  // namespace beamgrid
