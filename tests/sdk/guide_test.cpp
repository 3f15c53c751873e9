#include "foundation/support/limits.hpp"
#include "foundation/support/system.hpp"
#include "harness/catch.hpp"

using namespace spinfinity;

TEST_CASE("the guide's code is the text of files that the tests compile and run") {
  const std::string root = SOURCE_DIRECTORY "/";
  const std::string guide = read_file(root + "docs/plugins.md", limits::run_file_bytes);
  int blocks = 0;
  for (const std::string language : {"cpp", "c", "toml"}) {
    const std::string fence = "```" + language + "\n";
    for (auto at = guide.find(fence); at != std::string::npos; at = guide.find(fence, at + 1)) {
      // The line before each block is <!-- PATH -->.
      const std::size_t name = guide.rfind("<!-- ", at) + 5;
      const std::string path = guide.substr(name, guide.find(" -->", name) - name);
      const std::size_t start = at + fence.size();
      INFO(path);
      CHECK(guide.substr(start, guide.find("```", start) - start) ==
            read_file(root + path, limits::run_file_bytes));
      ++blocks;
    }
  }
  CHECK(blocks >= 7);
}
