// Parts that are valid in a payload of version 3, in each frame and list that does not allow them.
#include <functional>

#include "tests/format/golden.h"
#include "tests/harness/samples.h"

namespace hufflane::harness {
namespace {

class MisplacedVersion3Goldens {
 public:
  MisplacedVersion3Goldens() {
    add_parts_in_older_versions();
    add_misplaced_new_kinds();
    add_misplaced_older_kinds();
  }

  std::vector<Golden> files;

 private:
  using enum RepeatsFields::List;
  using NamedParts = std::vector<std::pair<std::string, Part>>;

  // The size of a part that is put in a list where it may not stand.
  static constexpr size_t kGuest = 256;

  struct Host {
    enum Sort { kOlder, kInner, kNumbers, kEntries };

    std::string name;
    Sort sort;
    bool takes_any_bytes;  // or else only ones
    std::function<Part(const Part&)> around;
  };

  void add(const std::string& name, Data bytes, const std::string& table = "-") {
    files.push_back({"invalid/" + name + ".hfl", std::move(bytes), HFL_ERROR_CORRUPT, table});
  }

  // Each gives kGuest ones.
  static NamedParts new_kinds() {
    return {{"repeats", repeats_part(repeats_fields({{1, kGuest - 1, 1}}, {run(1, 1)}))},
            {"scaled", scaled({.width = 2, .step = {0x101, 2}, .integers = {run(kGuest / 2, 1)}})},
            {"dictionary", dictionary({.entries = {run(2, 1)}, .indices = {run(kGuest / 2, 0)}})}};
  }

  void add_parts_in_older_versions() {
    for (const auto& [kind, part] : new_kinds()) {
      const Block block = block_of({part});
      add("v1-" + kind, frame({block}, {.version = 1}));
      add("v2-" + kind, frame({block}, {.version = 2}));
      add("v2-" + kind + "-after-v3",
          followed(frame({block}, {.version = 3}), frame({block}, {.version = 2})));
    }
  }

  static std::vector<Host> hosts() {
    std::vector<Host> all;
    const auto add_older = [&](const std::string& name, const auto& around) {
      all.push_back({name, Host::kOlder, false, [=](const Part& guest) {
                       Rng rng(0);
                       return around(rng, Parts{guest});
                     }});
    };
    add_older("a-sparse-mask", [](Rng&, const Parts& list) {
      return sparse_part(0, {8 * kGuest, kGuest, list}, {run(kGuest)});
    });
    add_older("the-others", [](Rng&, const Parts& list) {
      return sparse_part(0, {8 * kGuest, kGuest, {run(kGuest, 1)}}, list);
    });
    add_older("a-planes-mask", [](Rng& rng, const Parts& list) {
      return second_form_part(rng, {.width = 1, .mask = Mask{8 * kGuest, kGuest, list}},
                              {{run(kGuest)}});
    });
    add_older("a-plane", [](Rng& rng, const Parts& list) {
      return second_form_part(rng, {.width = 1}, {list});
    });
    add_older("a-first-form-plane",
              [](Rng& rng, const Parts& list) { return planes_part(rng, {.width = 1}, {list}); });
    add_older("the-highs", [](Rng& rng, const Parts& list) { return nibbles_part(rng, list); });
    add_older("a-column", [](Rng& rng, const Parts& list) {
      return records_part(rng, {list, {run(kGuest)}});
    });

    for (size_t k = 0; k < kListCount; ++k) {
      const auto around = [k](const Part& guest) {
        RepeatsFields fields{5 * kGuest, kGuest, kGuest};
        fields.lists.fill({run(kGuest, 1)});
        fields.lists[kClasses] = {run(kGuest, 248)};
        if (k == kClasses) fields.lists[kLows] = fields.lists[kMiddles] = {};
        fields.lists[k] = {guest};
        return repeats_part(fields);
      };
      all.push_back(
          {std::string("the-") + kRepeatsListNames[k], Host::kInner, k == kLiterals, around});
    }

    const Parts ones = {run(kGuest, 1)};
    all.push_back({"the-corrections", Host::kInner, false, [=](const Part& guest) {
                     return scaled({.corrections = {guest}, .integers = ones});
                   }});
    all.push_back({"the-exceptions", Host::kNumbers, true, [](const Part& guest) {
                     constexpr size_t kCount = kGuest / 8;
                     return scaled({.corrections = {run(kCount, 255)},
                                    .exception_count = kCount,
                                    .exceptions = {guest},
                                    .integers = {run(kCount)}});
                   }});
    all.push_back({"the-integers", Host::kNumbers, true,
                   [](const Part& guest) { return scaled({.integers = {guest}}); }});
    all.push_back({"the-entries", Host::kEntries, true, [=](const Part& guest) {
                     return dictionary(
                         {.entry_count = kGuest / 2, .entries = {guest}, .indices = ones});
                   }});
    all.push_back({"the-indices", Host::kNumbers, true, [](const Part& guest) {
                     return dictionary(
                         {.entry_count = 256, .entries = {run(512)}, .indices = {guest}});
                   }});
    return all;
  }

  // `content` is the guest's. The run in front is for matches to reach into.
  void add_guest(const std::string& kind, const Part& guest, const Data& content,
                 const Host& host) {
    // This throws unless the guest's kind is the only fault.
    content_of({run(300), host.around(stored_part(content))});
    const bool shared = guest.kind == kShared;
    FrameFlags flags{.version = 3};
    if (shared) flags.table_id = text_table().reference()->id;
    add("v3-" + kind + "-in-" + host.name, frame({block_of({run(300), host.around(guest)})}, flags),
        shared ? "valid/text.hft" : "-");
  }

  void add_misplaced_new_kinds() {
    for (const Host& host : hosts()) {
      for (const auto& [kind, guest] : new_kinds()) {
        if (guest.kind != kScaled || host.sort != Host::kEntries)
          add_guest(kind, guest, content_of({guest}), host);
      }
    }
  }

  void add_misplaced_older_kinds() {
    Rng rng = rng_for("v3-kinds");
    const Parts half = {run(kGuest / 2, 1)};
    const Part planes = planes_part(rng, {}, {half, half});
    const Part records = records_part(rng, {half, half});
    const Part context = context_part(rng, {.size = kGuest, .symbols = 2}, 1);
    const Part pairs = pairs_part(rng, {.size = kGuest, .symbols = 2});
    const Data ones(kGuest, 1);
    for (const Host& host : hosts()) {
      if (host.sort == Host::kInner) {
        add_guest("planes", planes, ones, host);
        add_guest("records", records, ones, host);
      }
      if (!host.takes_any_bytes) continue;
      add_guest("context", context, content_of({context}), host);
      add_guest("pairs", pairs, content_of({pairs}), host);
      add_guest("shared", {kShared, kGuest, followed(ones, {0})}, ones, host);
      add_guest("four-sparse-parts", nested_part(ones, "momo"), ones, host);
    }
  }
};

}  // namespace

std::vector<Golden> misplaced_version_3_goldens() { return MisplacedVersion3Goldens().files; }

}  // namespace hufflane::harness
