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

Error save_view(const AnyView& value, std::string& out) {
  Node node = NodeAccess::node(value);
  if (node.open_ended()) {
    const Result<size_t> size = value.byte_size();
    if (!size) return size.error();
    node.end = node.start() + *size;
    node.set_framing(Framing::kWhole);
  }
  if (node.size() > mongo::kLargestValue) return node.error(kTooLargeToCompare);
  mongo::save(node, out);
  return {};
}

}  // namespace

Error KeyedDocument::append(uint64_t hash, const AnyView& key,
                            const AnyView& document, std::string& out) {
  const size_t start = out.size();
  out.append(to_bytes(hash).data(), sizeof(hash));
  Error error = save_view(key, out);
  if (error.ok()) error = save_view(document, out);
  if (!error.ok()) out.resize(start);
  return error;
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
    if (const Error error = out.append(NodeAccess::node(value)); !error.ok())
      return error;
  }
  return {};
}

}  // namespace docpeek::internal::backup
