#include "tests/support/test_data.h"

#include <algorithm>
#include <array>
#include <random>
#include <string>

namespace hufflane::test {
namespace {

// Each rank below `count`, repeated in proportion to 1 / (rank + 1).
std::vector<size_t> zipf_urn(size_t count) {
  std::vector<size_t> urn;
  for (size_t rank = 0; rank < count; ++rank) urn.insert(urn.end(), 2048 / (rank + 1), rank);
  return urn;
}

}  // namespace

Data random_bytes(size_t size, uint64_t seed) {
  std::mt19937_64 random(seed);
  Data data(size);
  for (uint8_t& byte : data) byte = static_cast<uint8_t>(random());
  return data;
}

Data skewed_bytes(size_t size, size_t symbols, uint64_t seed) {
  std::mt19937_64 random(seed);
  const std::vector<size_t> urn = zipf_urn(symbols);
  Data data(size);
  for (uint8_t& byte : data) byte = static_cast<uint8_t>(urn[random() % urn.size()] * 167 + seed);
  return data;
}

Data text_bytes(size_t size, uint64_t seed) {
  std::mt19937_64 random(seed);
  const std::string letters = "etaoinshrdlcumwfgypbvkjxqzTAIS,.'";
  const std::vector<size_t> letter_urn = zipf_urn(letters.size());
  std::vector<std::string> words(500);
  for (std::string& word : words) {
    for (size_t left = 2 + random() % 7; left > 0; --left) {
      word += letters[letter_urn[random() % letter_urn.size()]];
    }
  }
  const std::vector<size_t> word_urn = zipf_urn(words.size());
  Data data;
  while (data.size() < size) {
    const std::string& word = words[word_urn[random() % word_urn.size()]];
    data.insert(data.end(), word.begin(), word.end());
    data.push_back(random() % 12 == 0 ? '\n' : ' ');
  }
  data.resize(size);
  return data;
}

Data log_lines(size_t size, uint64_t seed) {
  constexpr std::array kPaths = {"/index.html", "/images/header-logo.png", "/api/v2/orders/recent",
                                 "/static/scripts/application.min.js", "/feeds/news.xml"};
  constexpr std::array kAgents = {"Mozilla/5.0 (X11; Linux x86_64) Gecko/20100101", "curl/7.88.1",
                                  "FeedReader/3.1 (subscribers: unknown)"};
  std::mt19937_64 random(seed);
  std::string text;
  for (size_t second = 0; text.size() < size; second += random() % 3) {
    text += "192.0.2." + std::to_string(random() % 40) + " [" + std::to_string(second) + "] GET ";
    text += kPaths[random() % kPaths.size()];
    text += " HTTP/1.1 200 " + std::to_string(random() % 3000) + " ";
    text += kAgents[random() % kAgents.size()];
    text += '\n';
  }
  return {text.data(), text.data() + size};
}

}  // namespace hufflane::test
