#include <doctest/doctest.h>

#include <fstream>
#include <sstream>

#include "formats/io/output_file.hpp"
#include "formats/text/safe_text.hpp"
#include "tests/support/support.hpp"
#include "tools/jobs/export/fortran.hpp"
#include "tools/jobs/export/output_folder.hpp"

using namespace beamgrid;
namespace fs = std::filesystem;

namespace {

const std::string old = "exported by beamgrid";

std::string content(const fs::path& path) {
  std::stringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

std::ptrdiff_t files_in(const fs::path& folder) {
  return std::distance(fs::recursive_directory_iterator(folder), {});
}

}  // namespace

TEST_CASE("printable text keeps valid UTF-8 and replaces the rest") {
  CHECK(printable("μ φ̄ 𝜅 <&>") == "μ φ̄ 𝜅 <&>");
  CHECK(printable("a\nb\tc\x1b[0m") == "a b c\uFFFD[0m");
  // A stray byte, an overlong '/', a surrogate, and a character that is cut short.
  CHECK(printable("\xff|\xc0\xaf|\xed\xa0\x80|\xe2\x82") ==
        "\uFFFD|\uFFFD\uFFFD|\uFFFD\uFFFD\uFFFD|\uFFFD\uFFFD");
}

TEST_CASE("a comment can't be left from within") {
  CHECK(comment(" * ", "a */ b /* c\\\n\nd?\?/") == " * a * / b / * c＼\n *\n * d? ?/\n");
  std::string long_word;
  for (int k = 0; k < 100; ++k) long_word += "€";
  std::stringstream lines(comment("c     ", "x" + long_word + "\r      stop"));
  std::string joined;
  for (std::string line; std::getline(lines, line);) {
    CHECK(line.starts_with("c     "));
    CHECK(line.size() <= 72);
    CHECK(printable(line) == line);
    joined += line.substr(6);
  }
  CHECK(joined.starts_with("x" + long_word));
}

TEST_CASE("names and YAML strings") {
  CHECK(identifier("fcce240ll") == "fcce240ll");
  CHECK(identifier("../My grid (v2)") == "My_grid_v2");
  CHECK(identifier("240") == "grid_240");
  CHECK(identifier("μ") == "grid");
  CHECK(yaml_string("a\"\\\n: μ𝜅") == R"("a\u0022\u005c : \u03bc\U0001d705")");
  CHECK(fill_in("@A@ @B@", {{"A", "@B@"}, {"B", "b"}}) == "@B@ b");
}

TEST_CASE("literals are double precision in both languages") {
  CHECK(literal(1, 'd') == "1d0");
  CHECK(literal(-0.1, 'd') == "-0.1d0");
  CHECK(literal(1e-300, 'd') == "1d-300");
  CHECK(literal(1e8, 'e') == "100000000e0");
}

TEST_CASE("fixed form continues a long statement, also within a string, and leaves comments") {
  const std::string words = "aaaaaaaaa bbbbbbbbb ccccccccc ddddddddd eeeeeeeee ";
  const std::string remark = "c     it's " + words + words + "\n";
  CHECK(fixed_form(remark + "      call f('" + words + "isn''t here', 1)\n") ==
        remark + "      call f('" + words + "'//\n     & 'isn''t here', 1)\n");
}

TEST_CASE("an output folder changes only in commit, and leaves other files alone") {
  const test::TemporaryFolder folder;
  for (const char* name : {"a", "stale", "other"}) write_file(folder / name, old);
  for (const bool commit : {false, true}) {
    {
      OutputFolder output(folder.path(), {});
      output.write("a", "new");
      output.write("sub/b", "new");
      CHECK(output.remove("stale"));
      CHECK_FALSE(output.remove("absent"));
      if (commit) output.commit();
    }
    CHECK(content(folder / "a") == (commit ? "new" : old));
    CHECK(content(folder / "other") == old);
    CHECK(fs::exists(folder / "stale") != commit);
    CHECK(files_in(folder.path()) == (commit ? 4 : 3));
  }
}

TEST_CASE("a commit that fails halfway brings the old files back") {
  const test::TemporaryFolder folder;
  write_file(folder / "a", old);
  {
    OutputFolder output(folder.path(), {});
    output.write("a", "new");
    output.write("b", "new");
    fs::create_directory(folder / "b");
    CHECK_REFUSED(output.commit(), "b: Is a directory");
  }
  CHECK(content(folder / "a") == old);
  CHECK(files_in(folder.path()) == 2);
}

TEST_CASE("an output folder refuses its input, and removes the folders of a failed export") {
  const test::TemporaryFolder folder;
  write_file(folder / "grid", "input");
  CHECK_REFUSED(OutputFolder(folder.path(), {folder / "grid"}).write("grid", ""), "also the input");
  CHECK_REFUSED(OutputFolder(folder / "grid", {}), "Not a directory");
  OutputFolder(folder / "new/deep", {}).write("a", "");
  CHECK(files_in(folder.path()) == 1);
}
