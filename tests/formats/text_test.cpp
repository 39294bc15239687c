#include <doctest/doctest.h>

#include <algorithm>
#include <string>

#include "formats/io/output_file.hpp"
#include "formats/tables/certainty.hpp"
#include "formats/tables/points.hpp"
#include "formats/text/text_input.hpp"
#include "tests/support/support.hpp"

using namespace beamgrid;
using namespace std::string_literals;

namespace {

// printf '1 2\n' | gzip -n
const char gzipped[] =
    "\x1f\x8b\x08\0\0\0\0\0\0\x03\x33\x54\x30\xe2\x02\x00\x57\xbb\x3b\x5c\x04\0\0\0";

std::string lines_of(const std::string& bytes) {
  LineReader reader(bytes, "f");
  std::string joined;
  while (const auto line = reader.next()) joined += std::string(*line) + '|';
  return joined;
}

NumberTable table(const std::string& text) {
  return NumberTable(LineReader(text, "t.csv"));
}

}  // namespace

TEST_CASE("lines are the same in every encoding and with every line end") {
  CHECK(lines_of("a\r\nb\rc\n\nd") == "a|b|c||d|");
  CHECK(lines_of("\xEF\xBB\xBFx\n") == "x|");
  CHECK(lines_of("\xFF\xFEx\0\r\0\n\0\xB3\x03"s) == "x|γ|");
  CHECK(lines_of("\xFE\xFF\xD8\x35\xDC\x65"s) == "𝑥|");
  CHECK(lines_of("x\0\0\0y\0\0\0"s) == "xy|");
  CHECK(lines_of("").empty());
  const std::string block(65535, 'x');
  CHECK(lines_of(block + "\r\ny") == block + "|y|");
  CHECK_REFUSED(lines_of("\xFF\xFEx\0y"s), "UTF-16");
  CHECK_REFUSED(lines_of("a\n" + std::string(2 << 20, 'x')), "f:2: the line is longer");
}

TEST_CASE("gzip is undone, and its damage is reported") {
  const std::string member(gzipped, sizeof gzipped - 1);
  CHECK(lines_of(member + member) == "1 2|1 2|");
  CHECK_REFUSED(lines_of(member.substr(0, member.size() - 3)), "cut short");
  CHECK_REFUSED(lines_of(member + "garbage"), "damaged");
}

TEST_CASE("read_text keeps to its limit and names the file") {
  const test::TemporaryFolder folder;
  write_file(folder / "a", "x\r\ny");
  CHECK(read_text(folder / "a", 3) == "x\ny");
  CHECK_REFUSED(read_text(folder / "a", 2), "limit of 2 bytes");
  CHECK_REFUSED(read_text(folder / "b", 9), "/b: No such file");
  CHECK_REFUSED(read_text(folder.path(), 9), "directory");
}

TEST_CASE("a table is the same however it was saved") {
  for (const char* text : {
           "x,mu\n0.5,-100\n0.25,1500.5\n",
           "Scan 3 of 2024\n\nX;Mu\n0,5;-100\n;\n0,25;1.500,5\n",
           "# a scan\n# x mu\n 5D-1   −1.0d+2\n! more\n+.25\t1500.5 # last\n",
           "\"x\",\"mu\",\"a note\"\n\"0.5\",\"-100\",\"a, b\"\n0.25,\"1,500.5\",\n",
           "x\tmu\n-\tGeV\n0,5\t-100\nx\tmu\n0,25\t1500,500\n",
           "x mu\n0,5 -100\n0,25 1500,5\n",
           "x, mu, label\n0.5, -100, run 1 of 2\n0.25, 1500.5, run 2 of 2\n",
       }) {
    CAPTURE(std::string(text));
    const NumberTable read = table(text);
    REQUIRE(read.rows() == 2);
    const auto names_both = [](const Header& header) {
      return header.labels[0].name == "x" && header.labels[1].name == "mu";
    };
    CHECK(std::ranges::any_of(header_candidates(read), names_both));
    CHECK(read.number(0, 0) == 0.5);
    CHECK(read.number(0, 1) == -100);
    CHECK(read.number(1, 0) == 0.25);
    CHECK(read.number(1, 1) == 1500.5);
  }
  CHECK(header_candidates(table("1,2\n3,4\n")).empty());
  CHECK(table("1,2\n3,4\n").columns() == 2);
  CHECK(read_points(table("x,mu\n")).values.empty());
}

TEST_CASE("the manual prints exactly the names that make a reading certain") {
  std::string printed = "| a column of | exact names |\n|---|---|\n";
  for (const auto& [meaning, names] : exact_names()) {
    std::string list(names);
    replace_all(list, " ", "`, `");
    printed += "| " + std::string(meaning) + " | `" + list + "` |\n";
  }
  const std::string page = read_text(test::source_path("docs/reference/tables.md"), 1 << 20);
  CHECK_MESSAGE(page.find(printed + "\n") != npos, "the page must have\n", printed);
  CHECK(is_exact(Label("$\\sqrt{s}$ [MeV]"), "√s"));
  CHECK(!is_exact(Label("sqrt(s)/2"), "√s"));
}

TEST_CASE("a cell that is no number gets its place and its text") {
  CHECK_REFUSED(table("x,mu\n\nabc,2\n1,2\n").number(0, 0), "t.csv:3: column 1: 'abc' is not");
  CHECK_REFUSED(table("1 2\n1 2\n3\n").number(2, 1), "t.csv:3: column 2: the field is empty");
  CHECK_REFUSED(table("1 nan\n").number(0, 1), "finite");
  CHECK_REFUSED(table("0.5\t1,500\n").number(0, 1), "decimals or thousands");
  CHECK_REFUSED(table("x,mu\n0,5,91,2\n"), "commas mark decimals");
  CHECK_REFUSED(read_points(table("x,x,mu\n1,2,3\n")), "two columns");
}

TEST_CASE("a mark that may part thousands is read as decimal only where the table agrees") {
  CHECK(table("0,75;1,240\n").number(0, 1) == 1.24);
  CHECK(table("0.75;1.240\n").number(0, 1) == 1.24);
  CHECK(table("0,75;1.240,5\n").number(0, 1) == 1240.5);
  CHECK_REFUSED(table("1.240;1\n2;0,75\n").number(0, 0), "decimals or thousands");
  CHECK_REFUSED(table("0.75;1,240\n").number(0, 1), "decimals or thousands");
}

TEST_CASE("a line break in a quoted cell does not turn the first row into a title") {
  TableReader rows(LineReader("a,note,b\n1,\"two\nlines\",2\n3,x,4\n5,y,6\n"s, "t.csv"));
  REQUIRE(rows.next());
  CHECK(rows.number(0) == 1);
  CHECK(rows.number(2) == 2);
}
