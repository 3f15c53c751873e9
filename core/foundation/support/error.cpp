#include "foundation/support/error.hpp"

namespace spinfinity {

std::string Origin::location() const {
  std::string text = file ? *file : "";
  if (line > 0) text += ":" + std::to_string(line);
  if (column > 0) text += ":" + std::to_string(column);
  if (!key.empty()) text += (text.empty() ? "" : ": ") + key;
  return text;
}

Error::Error(Status status, const Origin& origin, const std::string& message)
    : Error(status, origin.location().empty() ? message : origin.location() + ": " + message) {}

void refuse(const Origin& origin, const std::string& message) {
  throw Error(Status::bad_input, origin, message);
}

}  // namespace spinfinity
