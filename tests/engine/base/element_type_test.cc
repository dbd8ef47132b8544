#include <gtest/gtest.h>

#include "engine/base/element_type.h"

namespace hufflane::engine {
namespace {

TEST(TypeNames, IncludeNumPysInAnyCase) {
  using Pair = std::pair<const char*, const char*>;
  for (const auto& [spelling, name] : std::initializer_list<Pair>{
           {"float32", "f32"}, {"Float64", "f64"},   {"FLOAT16", "f16"}, {"bfloat16", "bf16"},
           {"int8", "i8"},     {"int16", "i16"},     {"UInt32", "u32"},  {"uint64", "u64"},
           {"double", "f64"},  {"int16BE", "i16be"}, {"F32", "f32"},     {"I24be", "i24be"},
           {"f4", "f32"},      {"f8", "f64"},        {"<f4", "f32"},     {">i2", "i16be"},
           {"|u1", "u8"},      {">i1", "i8"},        {"<i8", "i64"},     {"i8", "i8"},
           {"u8", "u8"},       {"AUTO", "auto"}}) {
    EXPECT_EQ(type_name(type_named(spelling).value_or(HFL_TYPE_I24)), name) << spelling;
  }
}

TEST(TypeNames, ExcludeWhatIsUnknownOrDoubtful) {
  for (const char* const spelling :
       {"", "be", "<", "float", "int", "float128", "int8be", "f1", "<i16", "<c8", "complex64"}) {
    EXPECT_FALSE(type_named(spelling)) << spelling;
  }
}

}  // namespace
}  // namespace hufflane::engine
