// The CPU time of each ISR model, beside that of the closed LL form: once to set up, and then for
// each value of Γ̂.
#include "tools/physics/collider/isr/isr.hpp"

#include <fmt/format.h>

#include <cmath>

#include "formats/card/words.hpp"
#include "tests/benchmark/timing.hpp"

namespace {

using namespace beamgrid;
using benchmark::cpu_seconds;

double nanoseconds_per_value(const Isr& isr, std::size_t scales) {
  constexpr int calls = 1'000'000;
  const auto density = isr.at({pdg::electron}, std::vector<double>(scales, 1e4));
  std::vector<double> values(scales);
  const double seconds = cpu_seconds([&] {
    for (int i = 1; i <= calls; ++i) {
      const double omz = i / (calls + 1.0);
      density->gamma_hat(Fraction::from_omx(omz), std::log(omz), values);
    }
  });
  return 1e9 * seconds / calls / static_cast<double>(scales);
}

}  // namespace

int main() {
  fmt::print("| model | set-up, s | ns a value, 1 scale | ns a value, 48 scales |\n");
  fmt::print("|---|---|---|---|\n");
  for (const IsrModel model : {IsrModel::ll, IsrModel::radiator, IsrModel::dglap, IsrModel::sm}) {
    Card card;
    card.isr.model = model;
    std::unique_ptr<Isr> isr;
    const double set_up = cpu_seconds([&] { isr = make_isr(card, 1); });
    fmt::print("| {} | {:.2f} | {:.0f} | {:.0f} |\n", card::word_for(model, card::model_words),
               set_up, nanoseconds_per_value(*isr, 1), nanoseconds_per_value(*isr, 48));
  }
}
