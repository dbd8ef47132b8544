// A built code as JSON. docs/huffcode.md lists the keys.
#include "cli/huffcode/build_result.h"
#include "cli/huffcode/json_output.h"
#include "cli/huffcode/notation.h"

namespace hufflane::huffcode {
namespace {

// Makes an array out of what visit(code, entry) adds for each code. In a conditional code, `entry`
// already holds the symbol that the code follows.
template <class Visit>
void add_for_each_code(JsonOutput& json, std::string_view key, const BuildResult& result,
                       const Visit& visit) {
  json.begin_array(key);
  for (size_t i = 0; i <= result.after.size(); ++i) {
    Json entry = Json::object();
    if (!result.after.empty()) entry["after"] = i == 0 ? Json() : Json(result.alphabet.name(i - 1));
    visit(i == 0 ? result.first : result.after[i - 1], entry);
  }
  json.end_array();
}

void add_markov_source(JsonOutput& json, const BuildResult& result) {
  const design::MarkovSource& source = *result.markov;
  json.add_number("entropy_rate", source.entropy_rate(result.radix));
  json.begin_array("stationary");
  for (size_t state = 0; state < source.stationary().size(); ++state) {
    Json entry;
    entry["symbol"] = result.alphabet.symbols()[state];
    entry["probability"] = json_number(source.stationary()[state]);
    if (source.stationary_denominator() != 0) entry["fraction"] = result.stationary_fraction(state);
    json.add_element(entry);
  }
  json.end_array();
}

void add_contexts(JsonOutput& json, const BuildResult& result) {
  add_for_each_code(json, "contexts", result, [&](const BuiltCode& built, Json& entry) {
    entry["average_length"] = json_number(built.measures.average_length);
    entry["entropy"] = json_number(built.measures.entropy);
    entry["kraft_sum"] = json_number(built.kraft_sum.value);
    entry["kraft_sum_exact"] = built.kraft_sum.exact;
    json.add_element(entry);
  });
}

void add_steps(JsonOutput& json, const BuildResult& result) {
  add_for_each_code(json, "steps", result, [&](const BuiltCode& built, Json& entry) {
    const size_t symbols = built.probabilities.size();
    for (size_t step = 0; step < built.merges.size(); ++step) {
      entry["step"] = step + 1;
      entry["probability"] = json_number(built.merges[step].probability);
      Json& items = entry["items"] = Json::array();
      for (const size_t item : built.merges[step].items) {
        items.push_back(item < symbols ? Json(json_text(result.alphabet.name(item)))
                                       : Json(item - symbols + 1));
      }
      json.add_element(entry);
    }
  });
}

void add_codewords(JsonOutput& json, const BuildResult& result) {
  add_for_each_code(json, "codes", result, [&](const BuiltCode& built, Json& entry) {
    std::vector<std::string_view> keys = {"symbol", "probability", "length", "codeword"};
    if (result.has_counted_symbols()) keys.emplace_back("count");
    if (!entry.empty()) keys.insert(keys.begin(), "after");
    json.add_records(keys, built.probabilities.size(), [&](size_t i, std::span<Json> values) {
      const design::Codeword& word = built.code.codewords[i];
      auto value = values.begin();
      if (!entry.empty()) *value++ = entry.front();
      set_text(*value++, result.alphabet.name(i));
      *value++ = json_number(built.probabilities[i]);
      *value++ = word.size();
      set_text(*value++, digits_text(word, result.radix));
      if (result.has_counted_symbols()) *value = result.counts[i];
    });
  });
}

}  // namespace

void print_build_json(const BuildResult& result) {
  JsonOutput json;
  json.add("method", result.method);
  json.add("radix", result.radix);
  json.add("block_length", result.alphabet.block_length());
  json.add("symbol_count", result.alphabet.symbols().size());
  json.add_number("average_length", result.average_length());
  json.add_number("entropy", result.entropy());
  json.add_number("redundancy", result.redundancy());
  json.add_number("efficiency", result.efficiency());
  json.add_number("variance", result.measures.variance);
  if (result.after.empty()) json.add_kraft_sum(result.first.kraft_sum);
  if (result.totals) {
    json.add("total_count", result.totals->count);
    json.add("total_length", result.totals->length);
  }
  if (result.markov) add_markov_source(json, result);
  if (!result.after.empty()) add_contexts(json, result);
  if (result.encoded) json.add("encoded", result.encoded->digits);
  if (result.decoded) json.add("decoded", json_text(result.decoded->symbols));
  if (result.with_steps) add_steps(json, result);
  if (result.with_codewords) add_codewords(json, result);
  json.finish();
}

}  // namespace hufflane::huffcode
