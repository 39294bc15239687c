// The words that a card has for each choice, in reading and in writing.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <utility>

#include "formats/card/card.hpp"

namespace beamgrid::card {

template <class T, std::size_t N>
using Words = std::array<std::pair<const char*, T>, N>;

inline constexpr Words<int, 2> lepton_words{{{"electron", pdg::electron}, {"muon", pdg::muon}}};
inline constexpr Words<IsrModel, 5> model_words{{{"ll", IsrModel::ll},
                                                 {"dglap", IsrModel::dglap},
                                                 {"radiator", IsrModel::radiator},
                                                 {"sm", IsrModel::sm},
                                                 {"none", IsrModel::none}}};
inline constexpr Words<Pairs, 3> pairs_words{
    {{"all", Pairs::all}, {"leptons", Pairs::leptons}, {"none", Pairs::none}}};
inline constexpr Words<LlScheme, 4> ll_scheme_words{{{"beta", LlScheme::beta},
                                                     {"eta", LlScheme::eta},
                                                     {"mixed", LlScheme::mixed},
                                                     {"collinear", LlScheme::collinear}}};
inline constexpr Words<DglapOrder, 2> order_words{
    {{"ll", DglapOrder::ll}, {"nll", DglapOrder::nll}}};
inline constexpr Words<Factorisation, 2> factorisation_words{
    {{"msbar", Factorisation::msbar}, {"delta", Factorisation::delta}}};
inline constexpr Words<Renormalisation, 3> renormalisation_words{
    {{"msbar", Renormalisation::msbar},
     {"alpha-mz", Renormalisation::alpha_mz},
     {"gmu", Renormalisation::gmu}}};

template <class T, std::size_t N>
std::string word_for(T value, const Words<T, N>& words) {
  for (const auto& [word, meaning] : words) {
    if (meaning == value) return word;
  }
  return "";
}

}  // namespace beamgrid::card
