#include <hufflane/hufflane.h>

#include <map>
#include <stdexcept>

#include "bench/coders/coder.h"
#include "bench/support/require.h"
#include "bench/support/split.h"
#include "simd/target/target.h"

namespace hufflane::bench {
namespace {

class Product final : public Coder {
 public:
  Product() { require(context_ != nullptr, "out of memory"); }

  // False for a target that this processor lacks.
  bool set(const std::string& key, const std::string& value) {
    if (key == "target") return set_target(value);
    if (key == "hints") {
      takes_hints_ = std::stoi(value) != 0;
    } else if (key == "model") {
      check(hfl_set(context_.get(), HFL_MODEL, model_named(value)));
    } else {
      check(hfl_set(context_.get(), option_named(key), std::stoi(value)));
    }
    return true;
  }

  void activate(const ArrayLayout& layout) override {
    simd::cap_target(target_);
    if (!takes_hints_) return;
    check(hfl_set(context_.get(), HFL_TYPE, layout.type));
    check(hfl_set(context_.get(), HFL_CHANNELS, layout.channels));
    check(hfl_set(context_.get(), HFL_ROW, layout.row));
    check(hfl_set(context_.get(), HFL_RECORD, layout.record));
  }

  size_t bound(size_t size) override { return hfl_compress_bound(size); }

  size_t encode(Bytes content, MutableBytes out) override {
    size_t written = 0;
    check(hfl_compress(context_.get(), content.data(), content.size(), out.data(), out.size(),
                       &written));
    return written;
  }

  void decode(Bytes coded, MutableBytes content) override {
    size_t written = 0;
    check(hfl_decompress(context_.get(), coded.data(), coded.size(), content.data(), content.size(),
                         &written));
    require(written == content.size(), "wrong decoded size");
  }

 private:
  static void check(hfl_status status) {
    if (status != HFL_OK) throw std::runtime_error(hfl_status_message(status));
  }

  static hfl_model model_named(const std::string& name) {
    const std::map<std::string, hfl_model> models = {
        {"auto", HFL_MODEL_AUTO},       {"bytes", HFL_MODEL_BYTES}, {"planes", HFL_MODEL_PLANES},
        {"context", HFL_MODEL_CONTEXT}, {"pairs", HFL_MODEL_PAIRS}, {"repeats", HFL_MODEL_REPEATS}};
    require(models.contains(name), "unknown model " + name);
    return models.at(name);
  }

  static hfl_option option_named(const std::string& name) {
    const std::map<std::string, hfl_option> options = {
        {"level", HFL_LEVEL}, {"threads", HFL_THREADS}, {"checksum", HFL_CHECKSUM}};
    require(options.contains(name), "unknown setting " + name);
    return options.at(name);
  }

  bool set_target(const std::string& name) {
    for (const simd::Target target : simd::supported_targets()) {
      if (name != simd::target_name(target)) continue;
      target_ = target;
      return true;
    }
    return false;
  }

  std::unique_ptr<hfl_context, void (*)(hfl_context*)> context_{hfl_create(), hfl_destroy};
  simd::Target target_ = simd::current_target();
  bool takes_hints_ = false;
};

}  // namespace

std::unique_ptr<Coder> make_hufflane(const std::string& description) {
  auto product = std::make_unique<Product>();
  const std::vector<std::string> words = split(description, ':');
  for (const std::string& word : std::span(words).subspan(1)) {
    const std::vector<std::string> setting = split(word, '=');
    require(setting.size() == 2, "expected KEY=VALUE, not " + word);
    if (!product->set(setting[0], setting[1])) return nullptr;
  }
  return product;
}

}  // namespace hufflane::bench
