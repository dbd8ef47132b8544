// The generators of tests/support, under the harness's name.
#pragma once

#include "tests/support/test_codes.h"
#include "tests/support/textures.h"

namespace hufflane::harness {

using Input = Bytes;

using test::byte_code;
using test::Data;
using test::kTextures;
using test::Lengths;
using test::patchwork;
using test::random_byte_code;
using test::random_symbols;
using test::random_tree;
using test::Rng;
using test::sample;
using test::Texture;

}  // namespace hufflane::harness
