#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <random>
#include <string>
#include <vector>

#include "formats/beams/run.hpp"
#include "formats/beams/summary.hpp"
#include "formats/io/output_file.hpp"
#include "tests/support/support.hpp"

using namespace beamgrid;
using doctest::Approx;

namespace {

EventSink into(std::vector<Event>& events) {
  return [&events](std::span<const Event> batch) {
    events.insert(events.end(), batch.begin(), batch.end());
  };
}

std::vector<Event> events_of(const std::string& text, std::optional<std::size_t> weight = {}) {
  std::vector<Event> events;
  read_event_table(LineReader(text, "lumi"), into(events),
                   {{std::nullopt, weight}, {250, 125}, {}});
  return events;
}

/// One bin on the first axis, from t = 0 to 1 under `map`, and two plain ones on the second.
std::string channel(const std::string& head, const std::string& map = "0 1 0 0 1 1",
                    const std::string& triangle = "F") {
  return "pids\n" + head + "\nbins\n1 2 " + triangle + "\nx1\n0\n1.0D0 " + map +
         "\nx2\n0\n0.5 0 1 0 0 1 1\n1 0 1 0 0 1 1\nweights\n0.251D0\n0.753D0\n";
}

std::string design(const std::string& channels, int count = 1,
                   const std::string& name = "'A B' 500") {
  return "! made up\nCIRCE2 FORMAT#1\ndesign, roots\n" + name + "\nchannels\n" +
         std::to_string(count) + " 'Helicities'\n" + channels + "ECRIC2\n";
}

Circe2Design parsed(const std::string& text) {
  return read_circe2(LineReader(text, "c")).front();
}

PerBeam<double> mean_fraction(const std::string& text, Channel wanted = Channel::ee) {
  std::vector<Event> events;
  parsed(text).draw(wanted, {1, 1}, 4000, into(events));
  REQUIRE(events.size() == 4000);
  PerBeam<double> mean;
  for (const Event& event : events) {
    mean = {mean.plus + event.energy.plus / 4000, mean.minus + event.energy.minus / 4000};
  }
  return mean;
}

}  // namespace

TEST_CASE("an event table gives beam minus first, and leaves pair-produced rows out") {
  std::vector<Event> events;
  const EventCount count = read_event_table(
      LineReader("249.5 250 -3 4 5\n-12 250 0 0 0\n250 248 1 1 1\n\n", "lumi"), into(events));
  CHECK(count.events == 2);
  CHECK(count.pair_produced == 1);
  CHECK(count.highest_place.minus == "lumi:3");
  REQUIRE(events.size() == 2);
  CHECK(events[0].energy.minus == 249.5);
  CHECK(events[0].energy.plus == 250);
  CHECK(events[0].weight == 1);
}

TEST_CASE("the quick way to read a number rounds as strtod does") {
  std::mt19937_64 random(1);
  std::vector<std::string> numbers{"250.", "0.000123", "2.5e2", "2.5E+2", ".5", "007"};
  for (int i = 0; i < 5000; ++i) {
    std::string digits = std::to_string(random()).substr(0, 1 + i % 19);
    numbers.push_back(digits.insert(random() % (digits.size() + 1), "."));
  }
  std::string text;
  for (const std::string& number : numbers) text += number + " 1\n";
  const std::vector<Event> events = events_of(text);
  REQUIRE(events.size() == numbers.size());
  CHECK(std::equal(events.begin(), events.end(), numbers.begin(),
                   [](const Event& event, const std::string& number) {
                     return event.energy.minus == std::strtod(number.c_str(), nullptr);
                   }));
}

TEST_CASE("weights are in a named column, or in the last of three") {
  CHECK(events_of("1 2 0.5\n").at(0).weight == 0.5);
  CHECK(events_of("1 2 0.5\n", 0).at(0).weight == 1);
  CHECK(events_of("1 2 3 0.5\n").at(0).weight == 1);
  CHECK(events_of("1 2 3 0.5\n", 4).at(0).weight == 0.5);
  CHECK(events_of("E1 E2 z\n1 2 -7\n").at(0).weight == 1);
  const Event named = events_of("id,Weight,E_plus [GeV],E_minus [GeV]\n7,0.5,2,1\n").at(0);
  CHECK(named.weight == 0.5);
  CHECK(named.energy.minus == 1);
  CHECK(named.energy.plus == 2);
  CHECK(events_of("E1,E2,Remarks\n1,2,checked\n").at(0).weight == 1);
  CHECK(events_of(",E1,E2\n7,1,2\n").at(0).energy.minus == 1);
  CHECK(events_of("# my first run\n1 2 0.5\n").at(0).weight == 0.5);
  CHECK_REFUSED(events_of("E1,E2,slice\n1,2,3\n"), "weight_column");
  CHECK(events_of("E1,E2,slice\n1,2,3\n", 0).at(0).weight == 1);
  CHECK_REFUSED(events_of("1 2 -0.5\n"), "lumi:1: the weight is -0.5");
  CHECK_REFUSED(events_of("1 2\n", 2), "both an energy and the weight");
}

TEST_CASE("a damaged row gets its line") {
  std::string rows;
  for (int i = 0; i < 300; ++i) rows += "250 249\n";
  CHECK_REFUSED(events_of(rows + "250 24x9\n" + rows), "lumi:301: column 2: '24x9'");
  CHECK_REFUSED(events_of(rows + "250\n"), "lumi:301");
  CHECK_REFUSED(events_of(rows + "nan 250\n"), "lumi:301");
  CHECK_REFUSED(events_of("25O 249\n" + rows), "lumi:1");
}

TEST_CASE("a row that has lost a field, or gained one, is damaged too") {
  std::string rows;
  for (int i = 0; i < 300; ++i) rows += "250 249  3.5 -7 1\n";
  CHECK_REFUSED(events_of(rows + "250 24"), "lumi:301: '250 24' has 2 columns");
  CHECK_REFUSED(events_of(rows + "249 3.5 -7 1\n" + rows), "lumi:301");
  CHECK_REFUSED(events_of("249 3.5 -7 1\n" + rows), "lumi:1:");
  CHECK_REFUSED(events_of("250 249 3.5E 05 -7 1\n" + rows), "lumi:1:");
  CHECK_REFUSED(events_of(rows + "250 249 3.5 -7 1250 249 3.5 -7 1\n" + rows), "has 9 columns");
  // Remarks are no damage, and neither are joined files of two kinds.
  CHECK(events_of(rows + "250 249 3.5 -7 1 # 2 3\n250 249 3.5 -7 1 odd\n" + rows).size() == 602);
  CHECK(events_of(rows + "250 249\n250 248\n" + rows).size() == 602);
}

TEST_CASE("marks of thousands are read where the table shows what they are") {
  for (const char* text : {
           "E1;E2\n1.500;852,173\n1.210,86;1.500\n",
           "E1;E2\n1,500;852.173\n1,210.86;1,500\n",
           "E1;E2\n1 500;852,173\n1 210,86;1\u202f500\n",
           "```csv\n\"1,500\",852.173\n\"1,210.86\",\"1,500\"\n```\n",
       }) {
    CAPTURE(std::string(text));
    const std::vector<Event> events = events_of(text);
    REQUIRE(events.size() == 2);
    CHECK(events[0].energy.minus == 1500);
    CHECK(events[0].energy.plus == 852.173);
    CHECK(events[1].energy.minus == 1210.86);
    CHECK(events[1].energy.plus == 1500);
  }
  CHECK_REFUSED(events_of("1.500;852,17\n"), "decimals or thousands");
  CHECK_REFUSED(events_of("1,500;852.17\n"), "decimals or thousands");
  std::string quoted;
  for (int i = 0; i < 300; ++i) quoted += "\"250 249\"\n";
  CHECK_REFUSED(events_of(quoted), "no line up to 200 is a row of numbers");
}

TEST_CASE("both kinds of summary are read, by whole names") {
  const auto plus_plus = parse_summary(
      " energy : 500 GeV ; particles : 2e+10\n energy : 31 GeV ; particles : 1\n"
      "lumi_ee_high = 9 1/m2\nlumi_ee = 2e+34 m**(-2) (x)\nlumi_eg = 1e+34 m**(-2)\n");
  REQUIRE(plus_plus);
  CHECK(plus_plus.value_or(RunSummary()).luminosity.values == std::array{2e34, 1e34, 0.0, 0.0});
  CHECK(plus_plus.value_or(RunSummary()).energy.value_or(PerBeam<double>()).plus == 31);
  const RunSummary c =
      parse_summary("{energy.1=5;energy.2=6;\n}lumi_ee=4;lumi_gg=1;\n").value_or(RunSummary());
  CHECK(c.luminosity.values == std::array{4.0, 0.0, 0.0, 1.0});
  CHECK(c.energy.value_or(PerBeam<double>()).minus == 5);
  CHECK(!parse_summary("lumi_ee_high = 9\n"));
}

TEST_CASE("CIRCE2 maps give their closed-form means") {
  const std::string ee = "11 0 -11 0 7";
  CHECK(mean_fraction(design(channel(ee))).minus == Approx(0.5).epsilon(1e-3));
  CHECK(mean_fraction(design(channel(ee))).plus == Approx(0.625).epsilon(1e-3));
  // y = 1 - (1-t)³, and y = tan(t/4).
  CHECK(mean_fraction(design(channel(ee, "1 3 1 1 -1 -1"))).minus == Approx(0.75).epsilon(1e-3));
  CHECK(mean_fraction(design(channel(ee, "2 1 0 0 1 2"))).minus ==
        Approx(-4 * std::log(std::cos(0.25))).epsilon(1e-3));
  // Half of the time a beam has u, and otherwise u v.
  CHECK(mean_fraction(design(channel(ee, "0 1 0 0 1 1", "T"))).plus ==
        Approx(0.5 * 1.625 / 2).epsilon(2e-3));
  CHECK(mean_fraction(design(channel("-11 0 11 0 7"))).minus == Approx(0.625).epsilon(1e-3));
}

TEST_CASE("CIRCE2 helicities are summed by their luminosity") {
  const std::string text = design(
      channel("11 1 -11 1 1") + channel("22 0 11 0 2") + channel("11 -1 -11 1 3", "1 3 1 1 -1 -1"),
      3);
  CHECK(parsed(text).name == "A B");
  CHECK(parsed(text).luminosity(Channel::ee) == 4);
  CHECK(parsed(text).luminosity(Channel::ge) == 2);
  CHECK(parsed(text).luminosity(Channel::eg) == 0);
  CHECK(mean_fraction(text).minus == Approx((0.5 + 3 * 0.75) / 4).epsilon(1e-3));
}

TEST_CASE("a damaged CIRCE2 file gets its line") {
  const std::string good = design(channel("11 0 -11 0 7"));
  CHECK_REFUSED(parsed(design(channel("11 0 -11 0 7", "5 1 0 0 1 1"))), "c:13: the map has code 5");
  CHECK_REFUSED(parsed(good.substr(0, good.size() - 15)), "ends where a weight should");
  CHECK_REFUSED(parsed(design(channel("11 0 -11 0 7") + "0.1\n")), "where 'ECRIC2' should");
  CHECK_REFUSED(parsed("CIRCE2 FORMAT#2\n"), "FORMAT#1");
}

TEST_CASE("events in memory are read as a table of the same numbers is") {
  const test::TemporaryFolder folder;
  write_file(folder / "lumi.ee.out", "250 124.875 2\n-3 125 1\n249.5 125 0.5\n");
  std::vector<double> minus{250, -3, 249.5};
  const std::vector<double> plus{124.875, 125, 125};
  std::vector<double> weights{2, 1, 0.5};
  RunOptions given;
  given.energy = {125, 250};
  const auto read = [&](const EventArrays& arrays, std::vector<Event>& events) {
    return Run::of_arrays(arrays, {125, 250}, pdg::electron).read(Channel::ee, into(events));
  };

  std::vector<Event> filed;
  std::vector<Event> held;
  const EventCount table = Run({folder / "lumi.ee.out"}, given).read(Channel::ee, into(filed));
  const EventCount arrays = read({{plus, minus}, weights}, held);
  REQUIRE(held.size() == 2);
  CHECK(held[0].energy.plus == filed[0].energy.plus);
  CHECK(held[1].weight == filed[1].weight);
  CHECK(arrays.pair_produced == 1);
  CHECK(arrays.rounding.plus.digits == table.rounding.plus.digits);

  CHECK_REFUSED(read({{std::span(plus).first(2), minus}, {}}, held), "minus has 3 energies");
  weights[2] = -1;
  CHECK_REFUSED(read({{plus, minus}, weights}, held), "events[2]: the weight is -1");
  minus[1] = NAN;
  CHECK_REFUSED(read({{plus, minus}, {}}, held), "events[1]: the energies are nan");
}

TEST_CASE("a run is put together from what the user names") {
  const test::TemporaryFolder folder;
  const std::string ee = folder / "lumi.ee.out";
  const std::string eg = folder / "lumi.eg.out";
  write_file(ee, "250 250\n");
  write_file(eg, "250 1\n250 2\n");
  RunOptions given;
  given.energy = {250, 250};
  CHECK_REFUSED(Run({ee}, {}), "give energy");
  CHECK_REFUSED(Run({eg}, given), "no file of e+e- events");
  CHECK_REFUSED(Run({ee, eg}, given), "needs the run's summary");

  write_file(folder / "anything.txt", "energy.1=250;energy.2=125;\nlumi_ee=4;lumi_eg=1;lumi_gg=1;");
  Run whole({folder.path()}, {});
  CHECK(whole.energy().plus == 125);
  CHECK(whole.luminosity(Channel::eg) == 0.25);
  CHECK(whole.luminosity(Channel::gg) == 0);
  std::vector<Event> events;
  CHECK(whole.read(Channel::eg, into(events)).events == 2);
  CHECK(Run({ee, eg}, given).luminosity(Channel::eg) == 0.25);
  CHECK(Run({ee, ee}, given).read(Channel::ee, into(events)).events == 1);

  const std::string circe = folder / "two.circe";
  const std::string part = channel("11 0 -11 0 7");
  write_file(circe, design(part) + design(part, 1, "'C' 240"));
  CHECK_REFUSED(Run({circe}, {}), "choose one");
  CHECK(Run({circe}, given).design().value_or(Circe2Design()).name == "A B");
  write_file(circe, design(channel("22 0 22 0 7")));
  CHECK(Run({circe}, {}).luminosity(Channel::gg) == 1);
}
