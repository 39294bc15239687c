#include "formats/tables/labels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <regex>

#include "formats/text/fields.hpp"

namespace beamgrid {

constexpr std::size_t longest_name = 500;
constexpr std::string_view names_of_r = "r rs rhad rhadron rhadrons rratio ratior rvalue";

bool has_word(const Label& label, std::string_view list) {
  return std::any_of(label.words.begin(), label.words.end(),
                     [&](const std::string& word) { return is_one_of(word, list); });
}

// MadGraph writes "run_card#ebeam1", and HEPData "SQRT(S) [GEV] LOW".
EnergyName energy_named(const Label& label) {
  std::string name;
  for (const std::string& word : label.words) {
    if (!is_one_of(word, "run card low high energy energies")) name += word;
  }
  if (name.ends_with("energy")) name.resize(name.size() - 6);
  if (is_one_of(name,
                "sqrts sqrtshat sqrtsprime sqrtsp sqrtss s^12 s^05 roots rts srt sqs ecm ecms ecom "
                "cm cms com cme w wcm etot collision centreofmass centerofmass esqrts")) {
    return EnergyName::sqrt_s;
  }
  if (is_one_of(name, "s shat sprime")) return EnergyName::s;
  if (is_one_of(name, "ebeam eb beam beame perbeam")) return EnergyName::beam;
  if (is_one_of(name, "ebeam1 beam1 eb1 e1")) return EnergyName::beam_1;
  if (is_one_of(name, "ebeam2 beam2 eb2 e2")) return EnergyName::beam_2;
  if (name == "x") return EnergyName::abscissa;
  const bool energy = name.empty() && label.name.starts_with("energ");
  return energy || is_one_of(name, "e en m q mass minv mll invariantmass") ? EnergyName::vague
                                                                           : EnergyName::nothing;
}

bool says_sigma(const Label& label) {
  return has_word(label, "sig xs xsection cs cross crosssection") ||
         label.name.find("sigma") != npos || label.name.find("xsec") != npos || !label.area.empty();
}

// More words can turn "sigma" into an error, a ratio or a distribution, and a unit such as fb into
// that of a luminosity.
bool is_sigma(const Label& label) {
  const bool named = says_sigma(label) || has_word(label, "integral born") ||
                     is_one_of(label.name, "y value total lo nlo nnlo");
  if (!named || may_be_r(label) || label.text.size() > longest_name) return false;
  const auto other = [](const std::string& word) {
    return word.starts_with("err") || word.ends_with("err") || word.ends_with("error") ||
           word.starts_with("dsig") || word.starts_with("asym") || word.starts_with("lumi") ||
           is_one_of(word,
                     "unc uncertainty stat sys syst delta d dxs dxsec dx dy pm ± % ratio rel "
                     "relative over afb alr factor spread sr rad ln log log10 sigma^2 inv inverse");
  };
  // These are not σ: the asymmetry A_FB, a luminosity in 1/fb, [/fb] or fb-1, and s × σ.
  static const std::regex formula(
      R"((^|[^a-z])a[_^{}0]+fb|(\b1|[\[(]) ?/ ?[a-z]+b\b|b ?-1\b|^s ?(\*|×|·)|(\*|×|·) ?s\b)");
  const bool quotient = label.area.empty() && label.text.find('/') != npos && !label.scaled;
  return !quotient && std::ranges::none_of(label.words, other) &&
         !std::regex_search(lower_case(label.text), formula);
}

bool is_r_ratio(const Label& label) {
  return label.area.empty() && !label.energy && is_one_of(label.name, names_of_r);
}

bool may_be_r(const Label& label) {
  return has_word(label, names_of_r) && !says_sigma(label);
}

bool is_energy(const Label& label) {
  return energy_named(label) != EnergyName::nothing;
}

bool is_called(const Label& label, const std::string& name) {
  return !name.empty() && (lower_case(label.text) == lower_case(name) ||
                           (!label.name.empty() && label.name == Label(name).name));
}

bool mentions(const std::vector<std::string>& notes, std::string_view names) {
  for (const std::string& line : notes) {
    const std::vector<std::string> words = words_of(line);
    for (std::size_t first = 0; first < words.size(); ++first) {
      if (first > 0 && words[first - 1] == "2") continue;
      std::string run;
      for (std::size_t k = first; k < std::min(first + 4, words.size()); ++k) {
        const std::string next = k + 1 < words.size() ? words[k + 1] : "";
        run += words[k];
        if (is_one_of(run, names) && !is_number(next) && !next.starts_with("spread")) return true;
      }
    }
  }
  return false;
}

Label stated_area(const std::vector<std::string>& notes) {
  Label found;
  for (const std::string& line : notes) {
    for (const std::string lead : {"units of ", " in "}) {
      const std::size_t at = line.rfind(lead);
      if (at == npos) continue;
      Label unit('[' + line.substr(at + lead.size()));
      if (unit.name.empty() && unit.area_factor != 1) return unit;
    }
    const std::vector<std::string> words = words_of(line);
    bool on_subject = false;
    for (std::size_t k = 0; k < words.size(); ++k) {
      const std::string unit = area_unit(words[k]);
      const bool valued =
          (k > 0 && is_number(words[k - 1])) || (k + 1 < words.size() && is_number(words[k + 1]));
      if (!unit.empty() && on_subject && !valued) {
        if (!found.area.empty() && found.area != unit) return Label();
        found.area = unit;
      }
      on_subject = on_subject || energy_unit(words[k]) ||
                   is_one_of(words[k], "in unit units label sigma sig xsec xs cross");
    }
  }
  return found;
}

bool names_energy_and_sigma(std::span<const Label> labels) {
  return std::any_of(labels.begin(), labels.end(), is_energy) &&
         std::any_of(labels.begin(), labels.end(), is_sigma);
}

std::string helicity_pair_of(const Label& label) {
  for (const char* pair : {"ll", "lr", "rl", "rr"}) {
    const std::string bare = fmt::format("{0} e{1}p{2}", pair, pair[0], pair[1]);
    const std::string named = fmt::format("{1} sigma{0} sig{0} xs{0} xsec{0}", pair, bare);
    if (is_one_of(label.name, named) || (is_sigma(label) && has_word(label, named))) return pair;
  }
  return "";
}

}  // namespace beamgrid
