// Where it can be done, a file breaks one rule and is otherwise consistent, so that a decoder which
// lacks that one check accepts it.
#include <functional>

#include "tests/format/golden.h"
#include "tests/harness/samples.h"

namespace hufflane::harness {
namespace {

class InvalidVersion3Goldens {
 public:
  InvalidVersion3Goldens() {
    add_frame_headers();
    add_parts_in_older_versions();
    add_misplaced_new_kinds();
    add_misplaced_older_kinds();
    add_repeats_fields();
    add_repeats_lengths();
    add_repeats_offsets();
  }

  std::vector<Golden> files;

 private:
  using enum RepeatsFields::List;
  using NamedParts = std::vector<std::pair<std::string, Part>>;

  static constexpr std::array<const char*, kListCount> kListNames = {
      "literal-lengths", "match-lengths", "classes", "low-bytes", "middle-bytes", "literals"};
  // The size of a part that is put in a list where it may not stand.
  static constexpr size_t kGuest = 256;

  struct Host {
    enum Sort { kOlder, kInner, kNumbers, kEntries };

    std::string name;
    Sort sort;
    bool takes_any_bytes;  // or else only ones
    std::function<Part(const Part&)> around;
  };

  void add(const std::string& name, Data bytes, hfl_status status = HFL_ERROR_CORRUPT,
           const std::string& table = "-") {
    files.push_back({"invalid/" + name + ".hfl", std::move(bytes), status, table});
  }

  // Names that start with "giant-" are those of claims that could cost memory.
  void add_parts(const std::string& name, const Parts& parts) {
    add(name.starts_with("giant-") ? name : "v3-" + name, frame({block_of(parts)}, {.version = 3}));
  }

  void add_part(const std::string& name, const Part& part) { add_parts(name, {part}); }

  void add_frame_headers() {
    const Data good = frame({block_of({run(100)})}, {.version = 3});
    add("version-255", with(good, 4, {255}), HFL_ERROR_VERSION);
    add("v1-with-flags-of-v3", with(good, 4, {1}));
    add("v2-with-flags-of-v3", with(good, 4, {2}), HFL_ERROR_VERSION);
    for (const uint8_t bit : Data{16, 32, 64, 128})
      add("v3-flag-" + std::to_string(bit), flipped(good, 5, bit), HFL_ERROR_VERSION);
    add("v3-both-checksum-flags", with(good, 5, {0x23}));
    add("v3-neither-checksum-flag", with(good, 5, {0x20}));
    add("v3-unknown-flag", with(good, 5, {0x29}));
    add_part("unknown-kind", {13, 100, {0}});
  }

  // Each gives kGuest ones.
  static NamedParts new_kinds() {
    return {{"repeats", repeats_part(repeats_fields({{1, kGuest - 1, 1}}, {run(1, 1)}))}};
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
      all.push_back({std::string("the-") + kListNames[k], Host::kInner, k == kLiterals, around});
    }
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
        HFL_ERROR_CORRUPT, shared ? "valid/text.hft" : "-");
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

  static Part repeats(const Matches& matches, size_t last_literals = 0) {
    Rng rng(0);
    return repeats_part(rng, matches, last_literals);
  }

  // It has every list, of two bytes each, and one long length, which is 42.
  static RepeatsFields good_repeats() {
    return repeats_fields({{2, 300, 2, Match::kFar}, {0, 9, 5, Match::kFar}},
                          {stored_part({'a', 'b'})});
  }

  template <class Change>
  void add_changed_repeats(const std::string& name, const Change& change) {
    RepeatsFields fields = good_repeats();
    change(fields);
    add_part(name, repeats_part(fields));
  }

  void add_repeats_fields() {
    // The long lengths are at 9. From 10, each list but the literals takes 6 bytes with its size.
    const Part good = repeats_part(good_repeats());
    const Data giant = {0xFF, 0xFF, 0xFF};
    add_part("repeats-cut-match-count", cut(good, 2));
    add_part("repeats-cut-literal-count", cut(good, 5));
    add_part("repeats-cut-long-size", cut(good, 8));
    add_part("repeats-cut-long-lengths", cut(good, 9));
    add_part("giant-repeats-long-size", edited(good, 6, giant));
    for (size_t k = 0; k < kListCount; ++k) {
      const std::string list = kListNames[k];
      add_changed_repeats("repeats-too-few-" + list,
                          [&](RepeatsFields& fields) { fields.lists[k][0].body.pop_back(); });
      add_changed_repeats("repeats-too-many-" + list,
                          [&](RepeatsFields& fields) { fields.lists[k][0].body.push_back(0); });
      const size_t start = 10 + 6 * k;
      add_part("repeats-without-" + list, cut(good, start));
      if (k == kLiterals) continue;
      add_part("repeats-cut-size-of-" + list, cut(good, start + 2));
      add_part("repeats-cut-" + list, cut(good, start + 5));
      add_part("repeats-empty-" + list,
               {kRepeats, good.size, spliced(good.body, start, 6, {0, 0, 0})});
      add_part("giant-repeats-" + list, edited(good, start, giant));
    }

    add_part("repeats-no-match", repeats_part(repeats_fields({}, {run(100)})));
    const Part near = repeats({{2, 90, 2}});
    add_part("repeats-size-of-an-absent-list",
             {kRepeats, near.size, spliced(near.body, -3, 0, {0, 0, 0})});
    Part no_literals = repeats({{0, 90, 2}});
    no_literals.body.push_back(kStored);
    add_parts("repeats-byte-for-no-literals", {run(9), no_literals});

    add_changed_repeats("giant-repeats-match-count", [](RepeatsFields& fields) {
      fields.match_count = 0xFFFFFF;
      fields.lists.fill({run(0xFFFFFF, 248)});
    });
    add_changed_repeats("giant-repeats-literal-count", [](RepeatsFields& fields) {
      fields.literal_count = 0xFFFFFF;
      fields.lists[kLiterals] = {run(0xFFFFFF)};
    });
  }

  void add_repeats_lengths() {
    const std::vector<std::pair<std::string, Data>> long_lengths = {
        {"cut", {128 + 42}},
        {"not-shortest", {128 + 42, 0}},
        {"not-shortest-in-3", {128 + 42, 128, 0}},
        {"of-4-bytes", {128 + 42, 128, 128, 1}},
        {"left-over", {42, 0}},
        {"one-too-short", {41}},
        {"one-too-long", {43}},
        {"largest", {0xFF, 0xFF, 0x7F}}};
    for (const auto& wrong : long_lengths) {
      add_changed_repeats("repeats-long-length-" + wrong.first,
                          [&](RepeatsFields& fields) { fields.long_lengths = wrong.second; });
    }
    RepeatsFields missing = repeats_fields({{2, 3 + 255, 2}}, {run(2)});
    missing.long_lengths = {};
    add_part("repeats-long-length-missing", repeats_part(missing));
    RepeatsFields unneeded = repeats_fields({{2, 90, 2}}, {run(2)});
    unneeded.long_lengths = {0};
    add_part("repeats-long-length-unneeded", repeats_part(unneeded));

    add_part("repeats-one-literal-short",
             repeats_part(repeats_fields({{2, 90, 2}, {3, 9, 2}}, {run(4)})));
    add_part("repeats-largest-literal-length",
             repeats_part(repeats_fields({{255 + 0x1FFFFF, 90, 2}}, {run(4)})));
    add_parts("repeats-takes-absent-literals",
              {run(9), repeats_part(repeats_fields({{1, 90, 2}}, {}))});
    const Part good = repeats({{2, 90, 2}}, 5);
    add_part("repeats-content-too-long", {kRepeats, good.size - 1, good.body});
    add_part("repeats-content-too-short", {kRepeats, good.size + 1, good.body});
    add_parts("repeats-match-into-the-next-part", {{kRepeats, 50, good.body}, run(200)});
  }

  void add_repeats_offsets() {
    add_part("repeats-offset-before-the-block", repeats({{5, 90, 6}}));
    add_part("repeats-last-offset-before-the-block", repeats({{5, 90, 5}, {1, 3, 97}}));
    add_part("repeats-far-offset-before-the-block", repeats({{1, 69999, 1}, {0, 3, 70001}}));
    add_part("repeats-largest-offset", repeats({{1, kBlockSize - 4, 1}, {0, 3, kBlockSize}}));
    add_part("repeats-match-at-the-start", repeats({{0, 90, 0, Match::kRecent}}, 1));
    add_parts("repeats-offset-before-an-earlier-part", {run(100), repeats({{5, 90, 106}})});
    add("v3-repeats-offset-into-an-earlier-block",
        frame({block_of({run(100)}), block_of({repeats({{5, 90, 6}})})}, {.version = 3}));
  }
};

}  // namespace

std::vector<Golden> invalid_version_3_goldens() { return InvalidVersion3Goldens().files; }

}  // namespace hufflane::harness
