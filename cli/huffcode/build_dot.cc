// A built code as a tree for Graphviz.
#include <map>

#include "cli/huffcode/build_result.h"
#include "cli/huffcode/notation.h"
#include "cli/huffcode/output.h"

namespace hufflane::huffcode {
namespace {

// Graphviz reads escapes and HTML entities in a label.
std::string dot_escaped(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    if (c == '"' || c == '\\') escaped += '\\';
    escaped += c;
    if (c == '&') escaped += "amp;";
  }
  return escaped;
}

class DotTree {
 public:
  explicit DotTree(const BuiltCode& built) : built_(built), nodes_(1) {
    for (size_t symbol = 0; symbol < built.probabilities.size(); ++symbol) {
      if (built.code.codewords[symbol].empty()) continue;
      size_t node = 0;
      nodes_[node].probability += built.probabilities[symbol];
      for (const uint32_t digit : built.code.codewords[symbol]) {
        node = children_.try_emplace({node, digit}, nodes_.size()).first->second;
        if (node == nodes_.size()) nodes_.emplace_back();
        nodes_[node].probability += built.probabilities[symbol];
      }
      nodes_[node].symbol = symbol;
    }
  }

  // `prefix` keeps the nodes of several trees apart.
  void draw(const std::string& prefix, const std::string& title, const Alphabet& alphabet) const {
    const uint32_t radix = built_.code.radix;
    const auto id = [&](size_t node) { return prefix + std::to_string(node); };
    for (size_t i = 0; i < nodes_.size(); ++i) {
      const Node& node = nodes_[i];
      std::string label =
          i == 0 && !title.empty() ? dot_escaped(title) : short_number(node.probability);
      if (node.symbol) {
        label.insert(0, dot_escaped(display_name(alphabet.name(*node.symbol))) + "\\n");
        label.append("\\n") += digits_text(built_.code.codewords[*node.symbol], radix);
      }
      print("  " + id(i) + " [label=\"" + label + (node.symbol ? "\", shape=box];\n" : "\"];\n"));
    }
    for (const auto& [edge, child] : children_) {
      print("  " + id(edge.first) + " -> " + id(child) + " [label=\" " +
            digits_text({&edge.second, 1}, radix) + "\"];\n");
    }
  }

 private:
  struct Node {
    double probability = 0;
    std::optional<size_t> symbol;
  };

  const BuiltCode& built_;
  std::vector<Node> nodes_;                                 // the root is the first
  std::map<std::pair<size_t, uint32_t>, size_t> children_;  // by parent and digit
};

}  // namespace

void print_build_dot(const BuildResult& result) {
  print("digraph code {\n  ordering=out;\n");
  DotTree(result.first).draw("n", result.after.empty() ? "" : "first", result.alphabet);
  for (size_t state = 0; state < result.after.size(); ++state) {
    DotTree(result.after[state])
        .draw("after" + std::to_string(state) + "_",
              "after " + display_name(result.alphabet.name(state)), result.alphabet);
  }
  print("}\n");
}

}  // namespace hufflane::huffcode
