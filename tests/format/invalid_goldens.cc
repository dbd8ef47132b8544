// Most are one step from a valid file. Checksums fit unless they are the point, so that each fault
// reaches the code that must find it.
#include "tests/format/golden.h"
#include "tests/harness/samples.h"

namespace hufflane::harness {
namespace {

// From '0' and '1', most significant bit first.
Data bit_string(const std::string& digits) {
  BitWriter bits(BitWriter::kMostFirst);
  for (const char digit : digits) {
    if (digit != ' ') bits.bit(digit == '1');
  }
  return bits.bytes();
}

class InvalidGoldens {
 public:
  InvalidGoldens() {
    add_frame_headers();
    add_blocks();
    add_end_records();
    add_parts();
    add_codes();
    add_lanes();
    add_planes();
    add_context();
    add_pairs();
    add_shared();
  }

  std::vector<Golden> files;

 private:
  void add(const std::string& name, Data bytes, hfl_status status = HFL_ERROR_CORRUPT,
           const std::string& table = "-") {
    files.push_back({"invalid/" + name + ".hfl", std::move(bytes), status, table});
  }

  void add_part(const std::string& name, const Part& part) { add(name, frame({block_of({part})})); }

  void add_frame_headers() {
    const Data good = frame({run_});
    add("no-bytes", {}, HFL_ERROR_TRUNCATED);
    add("only-zeros", Data(8), HFL_ERROR_FORMAT);
    add("wrong-magic", with(good, 3, {'T'}), HFL_ERROR_FORMAT);
    add("newer-version", with(good, 4, {2}), HFL_ERROR_VERSION);
    add("newer-second-frame", followed(good, with(good, 4, {2})), HFL_ERROR_VERSION);
    add("both-checksum-flags", with(good, 5, {3}));
    add("neither-checksum-flag", with(good, 5, {0}));
    add("unknown-flag", with(good, 5, {9}));
    add("trailing-text", followed(good, {'\n'}), HFL_ERROR_TRAILING_DATA);
    add("frame-after-padding", followed(followed(good, {0}), good), HFL_ERROR_TRAILING_DATA);
    add("cut-second-magic", followed(good, {0x89, 'H'}), HFL_ERROR_TRUNCATED);
  }

  void add_blocks() {
    const Data good = frame({run_});
    add("giant-content-size",
        spliced(good, 6, 1, {0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x7F}));
    add("content-size-past-limit", frame({block_of({{kConstant, kBlockSize + 1, {0}}})}));
    add("content-size-not-shortest", spliced(good, 6, 2, {0x80 + 100, 0, 2, 0}));
    add("wrong-content-size-then-cut", spliced(good, 6, good.size() - 6, {0x81, 0}));
    add("lying-content-size", with(good, 6, {101}), HFL_ERROR_CHECKSUM);
    add("lying-payload-size", with(good, 7, {3}), HFL_ERROR_CHECKSUM);
    add("payload-past-end", with(good, 7, {101}), HFL_ERROR_TRUNCATED);
    add("payload-too-large", frame({{1, {kShared, 'a', 0}}}));
    add("payload-too-small", frame({{1, {kStored}}}));
    add("damaged-payload", flipped(good, 13, 1), HFL_ERROR_CHECKSUM);

    // Each block has 8 bytes.
    const Data three =
        frame({run_, block_of({{kConstant, 100, {'b'}}}), block_of({{kConstant, 100, {'c'}}})});
    const Data second(three.begin() + 14, three.begin() + 22);
    const Data third(three.begin() + 22, three.begin() + 30);
    add("swapped-blocks", with(three, 14, followed(third, second)), HFL_ERROR_CHECKSUM);
    add("repeated-block", with(three, 22, second), HFL_ERROR_CHECKSUM);
    add("lost-block", spliced(three, 14, 8, {}), HFL_ERROR_CHECKSUM);
    add("lost-last-block", spliced(three, 22, 8, {}));
    const Data other = frame({block_of({{kConstant, 100, {'x'}}})});
    add("block-of-another-frame", with(three, 6, Data(other.begin() + 6, other.begin() + 14)));
  }

  void add_end_records() {
    const Data good = frame({run_});
    add("lying-total", with(good, -2, {99}));
    add("giant-total",
        spliced(good, -2, 2, {0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x7F, 48}));
    add("lying-trailer", flipped(good, -1, 2));
    add("index-claimed", flipped(good, -1, 1));

    // The index has two entries, and the trailer two bytes.
    const Data indexed = frame({run_, run_});
    const auto add_index = [&](const std::string& name, ptrdiff_t place, const Data& bytes) {
      const Data changed = with(indexed, place, bytes);
      Data check;
      append_integer(check, reference::hash(Input(changed).last(46).first(40), 0), 4);
      add(name, with(changed, -6, check));
    };
    add_index("lying-index-offset", -46, {99});
    add_index("giant-index-start", -38, Data(8, 0xFF));
    add_index("giant-index-total", -30, Data(8, 0xFF));
    add_index("giant-index-count", -10, Data(4, 0xFF));
    add_index("wrong-index-digest", -14, Data(4));
    add("wrong-index-check", flipped(indexed, -3, 1));
  }

  void add_parts() {
    add_part("unknown-kind", {7, 100, {0}});
    add_part("stored-too-short", {kStored, 3, {1, 2}});
    add_part("constant-of-two-bytes", {kConstant, 100, {1, 1}});
    const Data list = part_list({{kConstant, 60, {'a'}}, {kConstant, 40, {'b'}}}).payload;
    add("part-without-content", frame({{100, with(list, 1, {0})}}));
    add("part-takes-all-content", frame({{100, with(list, 1, {100})}}));
    add("giant-part-content", frame({{100, with(list, 1, {0xFF, 0xFF, 0xFF})}}));
    add("giant-part-body", frame({{100, with(list, 4, {0xFF, 0xFF, 0xFF})}}));
    add("last-part-without-body", frame({{100, spliced(list, -1, 1, {})}}));
  }

  void add_codes() {
    Rng rng = rng_for("codes");
    const auto add_code = [&](const std::string& name, const Lengths& code) {
      add_part("string-" + name, string_part(rng, code, 100));
      add_part("lanes-" + name, lanes_part(rng, 32, {{32, code}}));
    };
    add_code("over-full-code", byte_code({1, 2, 2, 2}));
    add_code("incomplete-code", byte_code({1, 2}));
    add_code("one-symbol", byte_code({1}));
    add_code("gap-of-one-64th", byte_code({1, 2, 3, 4, 5, 6}));
    add_code("codeword-past-255", byte_code({1, 2, 3, 4, 5, 6, 15}));
    add_code("empty-code", Lengths(256));

    // The quarters' forms (all, none, none, none), then the shortest and the longest length.
    const Data good = followed({0, 0x01, 0x66}, Data(75));
    add_part("quarter-form-3", {kBytes, 100, with(good, 1, {0x03})});
    add_part("shortest-length-0", {kBytes, 100, with(good, 2, {0x60})});
    add_part("shortest-above-longest", {kBytes, 100, with(good, 2, {0x56})});
    add_part("string-too-short", {kBytes, 101, good});
    add_part("string-too-long", {kBytes, 100, followed(good, {0})});
    add_part("string-padding-set", {kBytes, 99, with(good, -1, {1})});
    add_part("string-past-limit", string_part(rng, byte_code({1, 1}), 4097));
  }

  void add_lanes() {
    Rng rng = rng_for("lanes");
    const Lengths code = byte_code({1, 2, 2});
    const Part good = lanes_part(rng, 32, {{40, code}, {24, code}});
    const auto add_body = [&](const std::string& name, Data body) {
      add_part("lanes-" + name, {kBytes, good.size, std::move(body)});
    };
    add_part("lanes-too-few-rows", lanes_part(rng, 32, {{31, code}}));
    add_part("lanes-lying-size", {kBytes, good.size + 1, good.body});
    add_body("unknown-count", with(good.body, 0, {131}));
    add_body("empty-segment", with(good.body, 65, {0}));
    add_body("giant-segment", with(good.body, 65, {0xFF, 0xFF}));
    add_body("stack-too-short", spliced(good.body, 100, 2, {}));
    add_body("stack-too-long", spliced(good.body, 100, 0, {0, 0}));
    add_body("stack-odd", spliced(good.body, 100, 0, {0}));
    add_body("quiet-too-wide", with(good.body, -1, {6 * 32}));
    add_body("quiet-past-32", with(good.body, -1, {static_cast<uint8_t>(good.body.back() | 31)}));
    add_body("fields-overlap", spliced(good.body, 1, 300, {}));
  }

  // From the example in docs/format/planes.md.
  void add_planes() {
    const Data good = {0x05, 0x01, 0x03, 0xAA, 0xBB, 0x05, 0x02, 0x02, 0x00, 0x00, 0xFF};
    const auto add_body = [&](const std::string& name, Data body) {
      add_part("planes-" + name, {kPlanes, 8, std::move(body)});
    };
    add_body("reserved-bit", flipped(good, 0, 0x40));
    add_body("head-too-long", with(good, 0, {0x09}));
    add_body("sign-move-and-delta", flipped(good, 0, 0x20));
    add_body("mask-too-wide", with(good, 2, {0x07}));
    add_body("cut-plane", spliced(good, -1, 1, {}));
    add_body("extra-byte", followed(good, {0}));
    add_body("giant-list", {0x01, 0, 0, 0xFF, 0xFF, 0xFF, kConstant, 1, kConstant, 2});
    add_body("in-a-plane", {0x00, 0, 0, kPlanes, 0x00, 0, 0, kConstant, 1});
    add_part("planes-without-element", {kPlanes, 1, {0x01, 0, 0x03, 0xBB}});
  }

  // From the example in docs/format/context.md.
  void add_context() {
    const auto add_body = [&](const std::string& name, const Data& front,
                              const std::string& alphabet, const std::string& map) {
      const std::string rest =
          "1010" + std::string(15, '0') + "1010 1001" + std::string(23, '0') + "10 0 0 11 0 1 0";
      add_part("context-" + name,
               {kContext, 7, followed(front, bit_string(alphabet + map + rest))});
    };
    const std::string abc = "0 0000001100001 011 000000010011100";
    add_body("no-slices", {0}, abc, "000001 011");
    add_body("first-byte-unknown", {1, 'd'}, abc, "000001 011");
    add_body("empty-alphabet", {1, 'a'}, "0 00000000100000000", "000001");
    add_body("runs-pass-256", {1, 'a'}, "0 0000001100001 011 000000010011101", "000001 011");
    add_body("map-past-codes", {1, 'a'}, abc, "000010 00 01 11");
  }

  void add_pairs() {
    // The tokens 15 (a long skip), 17 (length 1) and 18 (length 2) are 10, 0 and 11.
    const std::string tokens = std::string(15, '0') + "1010 0 1001 1010" + std::string(22, '0');
    const auto add_body = [&](const std::string& name, const Data& directory,
                              const std::string& bits) {
      add_part("pairs-" + name, {kPairs, 8, followed(directory, bit_string(bits))});
    };
    add_body("over-full-code", {1}, tokens + "0 11 0  0000");
    add_body("incomplete-code", {1}, tokens + "0 10" + std::string(15, '1') + "0  0000");
    add_body("empty-token-code", {1}, std::string(41, '0') + "0 0  0000");
    add_body("more-symbols-than-content", {1},
             std::string(19, '0') + "1000" + std::string(21 + 12, '0'));
    add_body("more-slices-than-symbols", {5, 52, 0, 0, 52, 0, 0, 52, 0, 0, 52, 0, 0},
             tokens + "0 0  0110");
    add_body("lying-slice-start", {2, 55, 0, 0}, tokens + "0 0  0110");
    add_body("giant-slice-start", {2, 0xFF, 0xFF, 0xFF}, tokens + "0 0  0110");
    add_body("extra-byte", {1}, tokens + "0 0  0110 00000000");
    add_body("padding-set", {1}, tokens + "0 11 11  0000 1");
  }

  void add_shared() {
    const FrameFlags named{.table_id = text_table().reference()->id};
    const auto block = [](size_t size, Data body) {
      return block_of({{kShared, size, std::move(body)}});
    };
    const Block good = block(1, {'a', 0});
    add("table-missing", frame({good}, named), HFL_ERROR_TABLE_MISSING);
    add("table-wrong", frame({good}, named), HFL_ERROR_TABLE_WRONG, "valid/no-codewords.hft");
    add("table-not-named", frame({good}), HFL_ERROR_CORRUPT, "valid/text.hft");
    add("shared-lying-size", frame({block(2, {'a', 0})}, named), HFL_ERROR_CORRUPT,
        "valid/text.hft");
    add("shared-unused-codeword", frame({block(1, {0xFF, 0xFF, 1})}, named), HFL_ERROR_CORRUPT,
        "valid/text.hft");

    const auto add_table = [&](const std::string& name, Data bytes, hfl_status status) {
      files.push_back({"invalid/" + name + ".hft", std::move(bytes), status});
    };
    const Data table = text_table_file();
    add_table("wrong-magic", with(table, 3, {'L'}), HFL_ERROR_FORMAT);
    add_table("newer-version", with(table, 4, {2}), HFL_ERROR_VERSION);
    add_table("trailing-zero", followed(table, {0}), HFL_ERROR_TRAILING_DATA);
    add_table("damaged", flipped(table, 5, 1), HFL_ERROR_CHECKSUM);
    add_table("over-full", table_file(byte_code({1, 1, 16})), HFL_ERROR_CORRUPT);
    add_table("17-bits", table_file(byte_code({17})), HFL_ERROR_CORRUPT);
  }

  Block run_ = block_of({{kConstant, 100, {'a'}}});
};

}  // namespace

std::vector<Golden> invalid_goldens() { return InvalidGoldens().files; }

}  // namespace hufflane::harness
