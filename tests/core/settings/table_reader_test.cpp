#include "input/settings/table_reader.hpp"

#include "harness/catch.hpp"
#include "harness/harness.hpp"
#include "input/settings/table_text.hpp"

namespace spinfinity::table {
namespace {

using namespace std::string_literals;

std::vector<double> read(const std::string& text,
                         const Request& request = {"t.csv", {"beta0"}, {"rho"}}) {
  std::vector<double> numbers;
  for (const Sample<double>& sample : read_samples(text, request).rounded) {
    numbers.insert(numbers.end(), {sample.position, sample.value});
  }
  return numbers;
}

std::string utf16(std::u16string_view text, bool low_byte_first) {
  std::string bytes;
  for (const char16_t unit : text) {
    const char high = static_cast<char>(unit >> 8U);
    const char low = static_cast<char>(unit & 0xFFU);
    bytes += low_byte_first ? std::string{low, high} : std::string{high, low};
  }
  return bytes;
}

TEST_CASE("tables as people save them give the numbers of the clean one") {
  const std::string text = GENERATE(values<std::string>({
      "rho,beta0\n0,-1.5\n0.5,0.001\n1,2\n",
      "\xef\xbb\xbfrho,beta0\r\n0,-1.5\r\n0.5,0.001\r\n1,2\r\n\x1a",
      "rho,beta0\r0,-1.5\r0.5,0.001\r1,2",
      "rho\tbeta0\n0\t-1.5\n0.5\t\t0.001\n1\t2\t\n",
      "\nrho,beta0,\n\n0,-1.5,\n,,\n0.5,0.001,\n  \n1,2,\n",
      "# made by a code\nrho,beta0 # names\n0,-1.5\n# 0.2,7\n0.5,0.001 # small\n% x\n1,2\n",
      "Initial data, run 7\n3\n10 20\n\nrho,beta0\n0,-1.5\n0.5,0.001\n1,2\n",
      "beta0 against rho\nrho beta4 beta0\n0 9 -1.5\n0.5 9 0.001\n1 9 2\n",
      "sep=;\nrho;beta0\n0;-1,5\n0,5;0,001\n1;2\n",
      "rho beta0\n0 -1,5\n0,5 0,001\n1 2\n",
      "\"rho\",x,beta0\n0,\"a, \"\"b\"\" #\",\"-1,5\"\n\"0,5\",,\"0,001\"\n1,it's,2\n",
      "   rho      beta0\n  0.0D+00  -1.5D+00\n  5.0d-01   1.0D-3\n  1.0Q0  0.2+001\n",
      "rho,beta0\n0.,-1.5\n.5,1.*^-3\n+1,2E0\n",
      "Beta0 , RHO\n2 , 1\n0.001 , 0.5\n-1.5 , 0\n",
      "ρ,β0\n0,−1.5\n0.5,1e−3\n1,\u00a02\n",
      "# rho beta0\n0,-1.5\n0.5,0.001\n1,2\n",
      "# 1:rho 2:beta0\n# a remark\n0 -1.5\n0.5 0.001\n1 2\n",
      ",rho,beta0\n0,0,-1.5\n1,0.5,0.001\n2,1,2\n",
      "rho,beta0\n0,-1.5\n0.5,0.001\nrho,beta0\n0.5,0.001\n1,2\n",
      "| rho | beta0 |\n|---|---|\n| 0 | -1.5 |\n| 0.5 | 0.001 |\n| 1 | 2 |\n",
      "rho,BETA0,beta0\n0,9,-1.5\n0.5,9,0.001\n1,9,2\n",
      "rho x beta0\n# beta0 against rho\n0 9 -1.5\n0.5 9 0.001\n1 9 2\n",
      "# rho beta0 area\n# beta0 versus rho\n0 -1.5 9\n0.5 0.001 9\n1 2 9\n",
      "# rho [km s^-1] beta0 (1/M)\n0 -1.5\n0.5 0.001\n1 2\n",
      "rho[M],beta0(rho)\n[m],[1]\n0,-1.5\n0.5,0.001\n1,2\n",
      "# columns: rho beta0\n0 -1.5\n0.5 0.001\n1 2\n",
      "# [1] = Re(f)\n# [2] = rho\n# [3] = beta0\n9 0 -1.5\n9 0.5 0.001\n9 1 2\n",
      "# Column 1: rho, the radius\n# Column 2: beta0 (cgs)\n0,-1.5\n0.5,0.001\n1,2\n",
      "# 0:rho 1:beta0\n0 -1.5\n0.5 0.001\n1 2\n",
      ("# column format: 1:it\t2:rho 3:y\t4:data\n# data columns: 4:alp 5:beta0\n"
       "0\t0 0\t9 -1.5\n0\t0.5 0\t9 0.001\n\n# component 1\n0\t0.5 0\t9 0.001\n0\t1 0\t9 2\n"),
      "rho,beta0\n0,0,-1.5\n1,0.5,0.001\n2,1,2\n",
      "\"rho\" \"beta0\"\n\"1\" 0 -1.5\n\"2\" 0.5 0.001\n\"3\" 1 2\n",
      "{rho, beta0}\n{0, -3/2}\n{1/2, 1.`20.*^-3}\n{1, 2.``15}\n",
      "(* made by a kernel *)\n{{\"rho\", \"beta0\"}, {0, -1.5`}, {1/2,\n 0.0\\\n01}, \n {1, 2}}\n",
      "# [1]=rho [2]=1-mom [3]=beta0\n0 9 -1.5\n0.5 9 0.001\n1 9 2\n",
      "VARIABLES = \"rho\", \"beta0\"\nZONE I=3, F=POINT\n0 -1.5\n0.5 0.001\n1 2\n",
      "rho,beta0\nkm,kg/m^3\n0,-1.5\n0.5,0.001\n1,2\n",
      "# Initial data\n# rho beta0\n# m K\n0 -1.5\n0.5 0.001\n1 2\n",
      "# beta0 area rho\n-1.5 9 0\n2 9 1\n0.001 9 0.5\n",
      "rho,x,beta0\n0,#N/A,-1.5\n0.5,#DIV/0!,0.001\n1,9,2\n",
      utf16(u"\ufeffρ\tbeta0\r\n0\t−1.5\r\n0.5\t0.001\r\n1\t2\r\n", true),
      utf16(u"\ufeffrho,beta0\n0,-1.5\n0.5,0.001\n1,2\n", false),
  }));
  INFO(text);
  CHECK(read(text) == std::vector<double>{0, -1.5, 0.5, 0.001, 1, 2});
}

TEST_CASE("a table that is ambiguous or faulty is refused, with the line and the cause") {
  const auto [text, message] = GENERATE(Catch::Generators::table<std::string, std::string>({
      {"", "t.csv: the file is empty"},
      {"PK\3\4\0\0"s, "not a text file"},
      {"0,1\n1,2\n", "has no header; give the columns by number"},
      {"rho,beta0\n", "has 0 samples"},
      {"rho,beta0\n0,1\n", "has 1 sample;"},
      {"rho,beta_0\n0,1\n1,2\n", "t.csv:1: there is no column 'beta0'"},
      {"rho,beta_0\n0,1\n1,2\n", "did you mean 'beta_0'?"},
      {"A title\nr,beta0\n0,1\n1,2\n", "t.csv:2: there is no column 'rho' for the coordinate"},
      {"beta0 against rho\nr b0 b4\n0 1 2\n1 2 3\n", "t.csv:2: there is no column 'rho'"},
      {"rho x beta0\n# beta0 x rho\n0 1 2\n1 2 3\n", "could each be the header"},
      {"# rho beta0 x\n# beta0 x rho\n0 1 2\n1 2 3\n", "'beta0 x rho' and 'rho beta0 x' on line 1"},
      {"# rho fixes beta0\n# r phi area\n0 1 2\n1 2 3\n", "could each be the header"},
      {"# rho phi area\n# rho fixes beta0\n0 1 2\n1 2 3\n", "could each be the header"},
      {"# beta0, rho, smoothed\nr phi area\n0 1 2\n1 2 3\n", "could each be the header"},
      {"# rho beta0 area\nbeta0 upon rho\n0 1 2\n1 2 3\n", "could each be the header"},
      {"# beta0 w.r.t. rho\n# r phi area\n0 1 2\n1 2 3\n", "there is no column 'rho'"},
      {"# beta0 upon rho\n0 1 2\n1 2 3\n", "may be a remark and no header"},
      {"beta0 gegen rho\n0 1 2\n1 2 3\n", "may be a remark and no header"},
      {"rho beta0\nr phi\n0 1\n1 2\n", "t.csv:2: column 'rho' holds 'r'"},
      {"rho beta0\nZONE F=BLOCK\n0 1\n1 2\n", "t.csv:2:"},
      {"# beta0 versus rho\n0 1 2\n1 2 3\n", "is a sentence and no header"},
      {"rho,beta0\n0,1\n#N/A,3\n1,2\n", "t.csv:3: column 'rho' holds '#N/A'"},
      {"rho;beta0\n#WERT!;3\n0;1\n1;2\n", "t.csv:2: column 'rho' holds '#WERT!'"},
      {"rho beta0\n0 1\n1+2j 2\n", "but it must be real"},
      {"rho,beta0\n0,1,5\n1,2,25\n", "separate the cells by semicolons"},
      {"rho beta0\n0 0.1 5\n0.5 0.2 6\n", "'0.5' is no row number"},
      {"time rho beta0\n0 0 1\n0 1 2\n0.25 0 3\n0.25 1 4\n", "time = 0 and 0.25"},
      {"rho,beta0,beta0\n0,1,2\n1,2,3\n", "two columns are named 'beta0'"},
      {"rho,beta0\n0,1\n0,5,1,25\n1,2\n", "separate the cells by semicolons"},
      {"rho;beta0\n0;1\n0,5\n1;2\n", "t.csv:3: '0,5' has 1 cell"},
      {"rho;beta0\n0;1,234\n1;2,345\n", "may mark decimals or thousands"},
      {"rho;beta0\n0;1.234\n0,5;7\n1;2\n", "use one decimal mark"},
      {"rho;beta0\n0;1.234,5\n1;2\n", "without thousands separators"},
      {"rho,beta0\n0,nan\n0.5,1\n1,2\n", "t.csv:2: column 'beta0' holds 'nan'"},
      {"rho,beta0\n0,1\n1,1e999\n", "not a finite number"},
      {"rho,beta0\n0,1\n1,+-2\n", "not a finite number"},
      {"rho,beta0\n0,1\n0.5,\n1,2\n", "t.csv:3: the cell of column 'beta0' is empty"},
      {"rho,beta0,beta4\n0,1,2\n1,2.7", "has 2 cells, but the header on line 1 has 3"},
      {"rho,beta0\n0,1\n1,2\n0,3\n", "t.csv:4: rho = 0 has another value on line 2"},
  }));
  INFO(text);
  const test::Refusal refusal = test::refusal([&text = text] { read(text); });
  CHECK(refusal.status == Status::bad_input);
  CHECK_THAT(refusal.message, Catch::Contains(message));
}

TEST_CASE("columns are found by number, with or without a header") {
  const std::string text = GENERATE(values<std::string>({
      "9 0 -1.5\n9 0.5 0.001\n9 1 2\n",
      "9 0 -1,5\n9 0,5 0,001\n9 1 2\n",
      "Run 7\n# a remark\n9, 0, -1.5\n9, 0.5, 0.001\n9, 1, 2\n",
      "a;b;c\n9;0;-1,5\n9;0,5;0,001\n9;1;2\n",
      "9\t0 -1.5\n9\t0.5 0.001\n9\t1 2\n",
  }));
  INFO(text);
  const Request request{"t.csv", {.number = 3}, {.number = 2}};
  CHECK(read(text, request) == std::vector<double>{0, -1.5, 0.5, 0.001, 1, 2});
  CHECK_THROWS_WITH(read("9 #N/A 1\n9 0 1\n9 1 2\n", request),
                    Catch::Contains("t.csv:1: column '2' holds '#N/A'"));
  CHECK_THROWS_WITH(read("a,,1\na,0,1\na,1,2\n", request), Catch::Contains("t.csv:1: 'a,,1' has"));
  CHECK_THROWS_WITH(read("0 1 2 3 4 5 6 7 8\n1 2 3 4 5 6 7 8 9\n", request),
                    Catch::Contains("transpose"));
  CHECK_THROWS_WITH(read("9 0 1\n9 1 2\n9 0 3\n", request),
                    Catch::Contains("the position 0 in column 2 has another value on line 1"));
  CHECK_THROWS_WITH(read("0 1\n1 2\n", request), Catch::Contains("no column 3"));
}

TEST_CASE("complex numbers are read in every common spelling") {
  const std::string text = GENERATE(values<std::string>({
      "x u\n(0+0j) (1.5e+00-2.5e-01j)\n(1+0j) (0+1j)\n",
      "x\tu\n0\t1.5 - 0.25*I\n1\tI\n",
      "x u\n0 3/2 - I/4\n1 0.0 + 1.0im\n",
      "x,u\n0,(1.5,-0.25)\n1,Complex[0, 1]\n",
      "x,u\n0,1.5+-0.25i\n1,1i\n",
      "x,u_im,u_re\n0,-0.25,1.5\n1,1,0\n",
      "# x Re(u) Im(u)\n0 1.5 -0.25\n1 0 1\n",
  }));
  INFO(text);
  std::vector<double> numbers;
  for (const auto& sample : read_samples(text, {"t.csv", {"u"}, {"x"}}).rounded)
    numbers.insert(numbers.end(), {sample.position, sample.value, sample.imaginary});
  CHECK(numbers == std::vector<double>{0, 1.5, -0.25, 1, 0, 1});
}

TEST_CASE("a sign beside an empty cell joins no complex number") {
  CHECK(split_cells(R"("" + 2i 1 - "" 3)", ' ', 0) == Cells{"", "+", "2i", "1", "-", "", "3"});
}

TEST_CASE("of several times, the rows at the start or those asked for are read") {
  const std::string text = "time x u\n0 0 1\n0 1 2\n0.25 0 3\n0.25 1 4\n";
  Request request{"t.csv", {"u"}, {"x"}};
  request.time = "t";
  request.start_of_time = 0.25;
  CHECK(read(text, request) == std::vector<double>{0, 3, 1, 4});
  request.where = {{"time", 0}};
  CHECK(read(text, request) == std::vector<double>{0, 1, 1, 2});
}

TEST_CASE("times are not merged where their positions differ") {
  const std::string text = "t,x,u\n0,0,1\n0,1,2\n0.25,0.3,3\n0.25,0.6,4\n";
  Request request =
      GENERATE(Request{"t.csv", {"u"}, {"x"}}, Request{"t.csv", {.number = 3}, {.number = 2}});
  request.time = "t";
  CHECK_THROWS_WITH(read(text, request), Catch::Contains("t = 0 and 0.25; pick one slice"));
  request.start_of_time = 0;
  CHECK(read(text, request) == std::vector<double>{0, 1, 1, 2});
  request.start_of_time = 1;
  CHECK_THROWS_WITH(read(text, request), Catch::Contains("0 samples at the start, 1"));
  CHECK(read("t,x,u\n5,0,1\n5.0,1,2\n", request) == std::vector<double>{0, 1, 1, 2});
}

}  // namespace
}  // namespace spinfinity::table
