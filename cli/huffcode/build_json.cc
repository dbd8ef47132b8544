// A built code as JSON. docs/huffcode.md lists the keys.
#include "cli/huffcode/build_result.h"
#include "cli/huffcode/json_writer.h"
#include "cli/huffcode/notation.h"

namespace hufflane::huffcode {
namespace {

// Calls visit(code, open_entry) for each code. open_entry() opens an object that, in a conditional
// code, begins with the symbol that the code follows.
template <class Visit>
void for_each_code(JsonWriter& json, const BuildResult& result, const Visit& visit) {
  for (size_t i = 0; i <= result.after.size(); ++i) {
    visit(i == 0 ? result.first : result.after[i - 1], [&] {
      json.open_object();
      if (i != 0) json.text("after", result.alphabet.name(i - 1));
      if (i == 0 && !result.after.empty()) json.null("after");
    });
  }
}

void write_markov_source(JsonWriter& json, const BuildResult& result) {
  const design::MarkovSource& source = *result.markov;
  json.number("entropy_rate", source.entropy_rate(result.radix));
  json.open_array("stationary");
  for (size_t state = 0; state < source.stationary().size(); ++state) {
    json.open_object();
    json.text("symbol", result.alphabet.symbols()[state]);
    json.number("probability", source.stationary()[state]);
    if (source.stationary_denominator() != 0) {
      json.text("fraction", result.stationary_fraction(state));
    }
    json.close();
  }
  json.close();
}

void write_contexts(JsonWriter& json, const BuildResult& result) {
  json.open_array("contexts");
  for_each_code(json, result, [&](const BuiltCode& built, const auto& open_entry) {
    open_entry();
    json.number("average_length", built.measures.average_length);
    json.number("entropy", built.measures.entropy);
    write_kraft_sum(json, built.kraft_sum);
    json.close();
  });
  json.close();
}

void write_steps(JsonWriter& json, const BuildResult& result) {
  json.open_array("steps");
  for_each_code(json, result, [&](const BuiltCode& built, const auto& open_entry) {
    const size_t symbols = built.probabilities.size();
    for (size_t step = 0; step < built.merges.size(); ++step) {
      open_entry();
      json.count("step", step + 1);
      json.number("probability", built.merges[step].probability);
      json.open_array("items");
      for (const size_t item : built.merges[step].items) {
        if (item < symbols) json.text("", result.alphabet.name(item));
        if (item >= symbols) json.count("", item - symbols + 1);
      }
      json.close();
      json.close();
    }
  });
  json.close();
}

void write_codewords(JsonWriter& json, const BuildResult& result) {
  json.open_array("codes");
  for_each_code(json, result, [&](const BuiltCode& built, const auto& open_entry) {
    for (size_t i = 0; i < built.probabilities.size(); ++i) {
      const design::Codeword& word = built.code.codewords[i];
      open_entry();
      json.text("symbol", result.alphabet.name(i));
      json.number("probability", built.probabilities[i]);
      json.count("length", word.size());
      json.text("codeword", digits_text(word, result.radix));
      json.close();
    }
  });
  json.close();
}

}  // namespace

void print_build_json(const BuildResult& result) {
  JsonWriter json;
  json.text("method", result.method);
  json.count("radix", result.radix);
  json.count("block_length", result.alphabet.block_length());
  json.number("average_length", result.average_length());
  json.number("entropy", result.entropy());
  json.number("redundancy", result.redundancy());
  json.number("efficiency", result.efficiency());
  json.number("variance", result.measures.variance);
  if (result.after.empty()) write_kraft_sum(json, result.first.kraft_sum);
  if (result.markov) write_markov_source(json, result);
  if (!result.after.empty()) write_contexts(json, result);
  if (result.encoded) json.text("encoded", result.encoded->digits);
  if (result.decoded) json.text("decoded", result.decoded->symbols);
  if (result.with_steps) write_steps(json, result);
  if (result.with_codewords) write_codewords(json, result);
  json.close();
}

}  // namespace hufflane::huffcode
