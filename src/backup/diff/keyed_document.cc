#include "src/backup/diff/keyed_document.h"

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>

namespace docpeek::internal::backup {
namespace {

constexpr Cause kTooLargeToCompare{
    ErrorCode::kTooLarge, "a document of more than 1 GiB cannot be compared"};

Error save_closed(const Node& value, std::string& out) {
  if (value.size() > mongo::kLargestValue) {
    return value.error(kTooLargeToCompare);
  }
  mongo::save(value, out);
  return {};
}

Error save_view(const AnyView& value, std::string& out) {
  const Node& node = NodeAccess::node(value);
  if (!node.open_ended()) return save_closed(node, out);
  const Result<size_t> size = value.byte_size();
  if (!size) return size.error();
  Node closed = node;
  closed.end = node.start() + *size;
  closed.set_framing(Framing::kWhole);
  return save_closed(closed, out);
}

}  // namespace

Error KeyedDocument::append(uint64_t hash, const AnyView& key,
                            const AnyView& document, std::string& out) {
  const size_t start = out.size();
  out.append(to_bytes(hash).data(), sizeof(hash));
  for (const AnyView* const value : {&key, &document}) {
    if (const Error error = save_view(*value, out); !error.ok()) {
      out.resize(start);
      return error;
    }
  }
  return {};
}

Error KeyedDocument::make_order_key(std::string_view collection,
                                    bool is_its_own_key, OrderKey& out) const {
  out.clear();
  out.put_text(collection);
  if (!is_its_own_key) return out.append(key_);
  if (!document().is_object()) return out.append(document_);
  std::multimap<std::string, AnyView> members;
  for (const auto [name, value] : document().members()) {
    if (!value.ok()) return value.error();
    members.emplace(name.get<std::string>().value_or(""), value);
  }
  for (const auto& [name, value] : members) {
    out.put_text(name);
    if (const Error error = out.append(NodeAccess::node(value)); !error.ok()) {
      return error;
    }
  }
  return {};
}

}  // namespace docpeek::internal::backup
