#include <gtest/gtest.h>
#include <hufflane/design/weights.hpp>

#include <clocale>
#include <sstream>

#include "tests/design/expect_error.h"

namespace hufflane::design {
namespace {

using namespace std::string_literals;
using Words = std::vector<std::string>;
using Cases = std::initializer_list<std::pair<std::string, std::string>>;

// As "a=1|b=0.5".
std::string listed(const NamedWeights& source) {
  std::ostringstream text;
  text.precision(10);
  for (size_t i = 0; i < source.names.size(); ++i) {
    text << (i == 0 ? "" : "|") << source.names[i] << '=' << source.weights.at(i);
  }
  return text.str();
}

void expect_readings(Cases cases, const TableOptions& options = {}) {
  for (const auto& [text, expected] : cases) {
    try {
      EXPECT_EQ(listed(read_weights(text, options)), expected) << text;
    } catch (const Error& error) {
      ADD_FAILURE() << text << "\n" << error.what();
    }
  }
}

std::string utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

TEST(Weights, ArgumentsAreCountsDecimalsPercentagesOrFractions) {
  const NamedWeights source = parse_weights(Words{"12", ".25,", "1e-3", "12.3%", "29/45", "-0"});
  EXPECT_EQ(source.weights, (std::vector{12., .25, .001, .123, 29. / 45, 0.}));
  EXPECT_EQ(source.names, (Words{"a", "b", "c", "d", "e", "f"}));
  EXPECT_EQ(listed(parse_weights(Words{"é=1", "==2", " =3", "4"})), "é=1|==2| =3|s4=4");
  EXPECT_EQ(parse_weights(Words(27, "1")).names.back(), "s27");
}

// The compiler rounds the literals.
TEST(Weights, NumbersAreCorrectlyRoundedInAnyLocale) {
  const Words words = {"0.1",
                       "123456789012345e-22",
                       "9007199254740993",
                       "9007199254740993.0000000001",
                       "1e23",
                       "2.2250738585072011e-308",
                       "4.9e-324",
                       "1.7976931348623157E+308",
                       "0.30000000000000004",
                       "0e999999999999999999999",
                       "0." + std::string(400, '0') + "7e401"};
  const std::vector<double> expected = {0.1,
                                        123456789012345e-22,
                                        9007199254740992.,
                                        9007199254740994.,
                                        1e23,
                                        2.2250738585072011e-308,
                                        4.9e-324,
                                        1.7976931348623157E+308,
                                        0.30000000000000004,
                                        0,
                                        7};
  // A system without the German locale stays with the C one.
  for (const char* locale : {"de_DE.UTF-8", "C"}) {
    std::setlocale(LC_NUMERIC, locale);
    EXPECT_EQ(parse_weights(words).weights, expected) << locale;
  }
  EXPECT_ERROR(parse_weights(Words{"1e-999"}), "out of range");
  EXPECT_ERROR(parse_weights(Words{"1e"}), "not a number");
}

TEST(Weights, PastedListsAreRead) {
  for (const std::string text :
       {"x:3 y:1", "{\"x\": 3, \"y\": 1}", "|x|3|\n|y|1|", "x = 3, y = 1"}) {
    EXPECT_EQ(listed(parse_weights(Words{text})), "x=3|y=1") << text;
    expect_readings({{text, "x=3|y=1"}});
  }
  EXPECT_ERROR(read_weights(std::string((32 << 20) + 1, '1')), "limit of 32 MiB");
}

TEST(Weights, BadArgumentsAreNamed) {
  for (const auto& bad : Cases{{"-0.5", "'-0.5' is negative"},
                               {"x=abc", "'abc' is not a number"},
                               {"nan", "not a number"},
                               {"inf", "not a number"},
                               {"0x10", "not a number"},
                               {"1,234", "decimals with a point"},
                               {"1/0", "divides by zero"},
                               {"1e999", "out of range"},
                               {"x=", "missing"},
                               {"=1", "no name"},
                               {"\xff=1", "not UTF-8"},
                               {"k=2", "'k' is used twice"}}) {
    EXPECT_ERROR(parse_weights(Words{"k=1", bad.first}), bad.second) << bad.first;
  }
}

TEST(Weights, TablesComeInManyLayouts) {
  for (const char* text : {
           "x,3\ny,1",
           "symbol,count\r\nx,3\r\ny,1\r\n",
           "symbol\tcount\rx\t3\ry\t1\r",
           "sep=;\nZeichen;Anzahl\nx;3\ny;1\n",
           "\"symbol\",\"count\"\n\"x\",\"3\"\n\"y\",\"1\"\n",
           "count,symbol\n3,x\n1,y\n",
           " x , 3 \n\n y , 1 \n,\n",
           "      3 x\n      1 y\n",
           "x=3\ny=1\n",
           "Survey,,\nYear,2024,\n,,\n,symbol,count\n,x,3\n,y,1\n,Total,4\n,,\nSource: none,,\n",
           "# made today\nsymbol,count\nx,3\nsymbol,count\ny,1\n",
           ",symbol,count,note\n0,x,3,\"big, really\"\n1,y,1,\n",
           "symbol,count,probability\nx,3,0.75\ny,1,0.25\n",
           "x,y\n3,1\n",
           "symbol,x,y\nweight,3,1\n",
       }) {
    expect_readings({{text, "x=3|y=1"}});
  }
  expect_readings({{"3\n1\n", "a=3|b=1"},
                   {"weight\n3\n1\n", "a=3|b=1"},
                   {"3,1,2", "a=3|b=1|c=2"},
                   {"x,3", "x=3"},
                   {"65,3\n66,1\n", "65=3|66=1"},
                   {"symbol,7,8\nweight,3,1\n", "7=3|8=1"},
                   {"sum,3\nof,1\ntotal,9\n", "sum=3|of=1|total=9"}});
}

TEST(Weights, AnyCharacterCanBeASymbol) {
  expect_readings({{"\",\",1\n\"\"\"\",2\n ,3\n#,4\n;,5\n\"\n\",6\n", ",=1|\"=2| =3|#=4|;=5|\n=6"},
                   {"\"\t1\n,\t2\n", "\"=1|,=2"},
                   {"#   4\na   1\n", "#=4|a=1"}});
}

TEST(Weights, NumbersComeInManySpellings) {
  expect_readings({{"x;0,75\ny;0,25\n", "x=0.75|y=0.25"},
                   {"x,\"0,75\"\ny,\"0,25\"\n", "x=0.75|y=0.25"},
                   {"p\n0,75\n1,25\n", "a=0.75|b=1.25"},
                   {"0,75\n0,25\n", "a=0.75|b=0.25"},
                   {"x,\"1,234,567\"\ny,\"1,234\"\n", "x=1234567|y=1234"},
                   {"x;1.234,5\ny;1\u00a0234\n", "x=1234.5|y=1234"},
                   {"x;12,5 %\ny;2,5E-01\n", "x=0.125|y=0.25"},
                   {"x, 1/4\ny,1 1/2\nz,=\"3/4\"\n", "x=0.25|y=1.5|z=0.75"}});
}

TEST(Weights, DoubtIsNeverSilent) {
  EXPECT_ERROR(read_weights("x;1.234\ny;5\n"), "line 1: '1.234' may hold decimals or thousands");
  expect_readings({{"x;1.234\ny;5\n", "x=1234|y=5"}, {"1,5\n2,5\n", "a=1.5|b=2.5"}}, {"", ',', ""});
  EXPECT_ERROR(read_weights("k,u,v\nx,5,7\ny,6,8\n"), "'u' and 'v' both hold numbers");
  expect_readings({{"k,u,v\nx,5,7\ny,6,8\n", "x=7|y=8"}}, {"", 0, "V"});
  expect_readings({{"x,5,7\ny,6,8\n", "x=5|y=6"}}, {"", 0, "2"});
  for (const char* text : {"x,\"1,234\"\ny,5\n", "x,oops\ny,5\n", "x,1\ny,2\nTotal,3\n",
                           "Title\n\nx,1\ny,2\n", "\xe9,1\n"}) {
    EXPECT_EQ(read_weights(text).notes.size(), 1U) << text;
  }
  EXPECT_TRUE(read_weights("symbol,count\nx,1\ny,2\n").notes.empty());
}

TEST(Weights, TextComesInManyEncodings) {
  expect_readings({{"\xef\xbb\xbfé,3\ny,1\n", "é=3|y=1"},
                   {utf16(u"\ufeffé\t3\r\ny\t1\r\n", false), "é=3|y=1"},
                   {utf16(u"\ufeffé\t3\r\ny\t1\r\n", true), "é=3|y=1"},
                   {utf16(u"é,3\ny,1\n", false), "é=3|y=1"},
                   {"\xe9,3\n\x80,1\n\x1a", "é=3|€=1"}});
  expect_readings({{"\xe6,3\n", "ж=3"}}, {"CP1251", 0, ""});
  EXPECT_ERROR(read_weights("x,1", {"no such", 0, ""}), "'no such' is unknown");
}

TEST(Weights, BadTablesAreNamedByLineAndValue) {
  for (const auto& bad :
       Cases{{"", "no weights"},
             {"symbol,count\n", "'count' is not a number"},
             {"x,1\n\ny,-2\n", "line 3: the weight '-2' is negative"},
             {"x,1\ny,(2)\n", "negative"},
             {"symbol,count\nx,oops\ny,1\n", "line 2: the weight 'oops'"},
             {"k,v\nx,oops\ny,1\n", "line 2: the weight 'oops'"},
             {"x,1O\ny,1\n", "line 1: the weight '1O'"},
             {"x,about 3\ny,1\n", "line 1: the weight 'about 3'"},
             {"x,３\ny,1\n", "line 1: the weight '３'"},
             {"x,1\n\xf1\xeb\xee\xe2\xee,2\n", "line 2: the text is not valid UTF-8"},
             {"é,1\n\xe9,2\n", "line 2: the text is not valid UTF-8"},
             {"x,#DIV/0!\ny,1\n", "line 1: the weight '#DIV/0!'"},
             {"x,1\ny,4-Jan\n", "line 2: the weight '4-Jan'"},
             {"1\n2\noops\n", "line 3"},
             {"x,\ny,1\nz,2\n", "line 1: a weight is missing"},
             {"x,1\ny,2\nz,\n", "line 3: a weight is missing"},
             {"x,1\nNew York,\n", "line 2: a weight is missing"},
             {"x,5\ny,1,234\n", "line 2: '234' lies beyond"},
             {"x;0.5\ny;0,5\n", "line 2: the weight '0,5' is not a number with"},
             {"x,1\nx,2\n", "line 2: the name 'x' is used twice"},
             {"x,1\n\x81,2\n", "line 2: the text is not valid"},
             {"PK\3\4", "save the sheet as CSV"},
             {"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"s, "binary data"}}) {
    EXPECT_ERROR(read_weights(bad.first), bad.second) << bad.first;
  }
}

TEST(Weights, MatricesComeInManyLayouts) {
  const Matrix expected = {{.9, .1}, {.4, .6}};
  for (const Words& words : {Words{".9,.1", ".4,.6"}, Words{".9 .1; 2/5 3/5"},
                             Words{".9", ".1", ".4", ".6"}, Words{"x=.9,.1", "y=.4,.6"}}) {
    EXPECT_EQ(parse_matrix(words).rows, expected) << words[0];
  }
  for (const auto& [text, names] : Cases{{".9,.1\n.4,.6\n", "ab"},
                                         {"0,9;0,1\n0,4;0,6\n", "ab"},
                                         {"x,y\n.9,.1\n.4,.6\n", "xy"},
                                         {"x,.9,.1\ny,.4,.6\n", "xy"},
                                         {",x,y\nx,.9,.1\ny,.4,.6\n", "xy"},
                                         {"from,y,x,Total\nx,.1,.9,1\ny,.6,.4,1\n", "xy"},
                                         {"y,x,from,note\n.1,.9,x,dry\n.6,.4,y,wet\n", "xy"},
                                         {",0,1\n0,90%,10%\n1,40%,60%\n", "01"}}) {
    const NamedMatrix matrix = read_matrix(text);
    EXPECT_EQ(matrix.rows, expected) << text;
    EXPECT_EQ(matrix.names.at(0) + matrix.names.at(1), names) << text;
  }
  EXPECT_ERROR(read_matrix("1,2,3\n4,5,6\n"), "2 rows and 3 columns");
  EXPECT_ERROR(read_matrix("1,2\n3,\n"), "line 2: a weight is missing");
  EXPECT_ERROR(read_matrix("1,2\n3,x\n"), "line 2: the weight 'x'");
}

}  // namespace
}  // namespace hufflane::design
