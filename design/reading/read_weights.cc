#include "design/reading/entries.h"
#include "design/reading/names.h"

namespace hufflane::design {
namespace {

NamedWeights take_weights(const Input& input, ReadState& state) {
  Entries entries = read_entries(input, state);
  // An argument such as 1.234 has a decimal point, whatever its neighbours look like.
  const bool plain =
      !state.has_lines() && !state.comma_likely && input.options.decimal == 0 &&
      std::ranges::none_of(entries.values, [](auto& cell) { return has_any(cell.text, ","); });
  std::vector<double> weights = parse_weight_cells(
      entries.values, plain ? '.' : input.options.decimal, state.comma_likely, state.notes);
  drop_totals(entries, weights, state);
  complete_names(entries.names, entries.values);
  return {std::move(entries.names), std::move(weights), std::move(state.notes)};
}

}  // namespace

NamedWeights weights_from(const Input& input) {
  return read_or_show_form(input, ValueKind::kWeight, take_weights);
}

NamedWeights parse_weights(std::span<const std::string> arguments) {
  return weights_from({arguments, std::nullopt, {}});
}

NamedWeights read_weights(std::string_view text, const TableOptions& options) {
  return weights_from({{}, text, options});
}

}  // namespace hufflane::design
