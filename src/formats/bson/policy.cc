#include "docpeek/internal/formats/bson/policy.h"

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "docpeek/internal/formats/bson/wire.h"

namespace docpeek::internal::bson {
namespace {

constexpr Cause kNotVector{ErrorCode::kWrongType,
                           "expected a vector (binary subtype 9)"};
constexpr Cause kNotCodeWithScope{ErrorCode::kWrongType,
                                  "expected code with a scope"};

Fault skip_binary(Reader& in) {
  const char* const start = in.pos();
  int32_t length = 0;
  uint8_t subtype = 0;
  if (in.read(length) && in.read(subtype) && in.skip(widen(length))) return {};
  return {&kOverrun, start};
}

Fault skip_regex(Reader& in) {
  const char* const start = in.pos();
  const bool has_pattern = in.skip_c_string();
  if (has_pattern && in.skip_c_string()) return {};
  return {&kOverrun, start};
}

Fault skip_db_pointer(Reader& in) {
  if (const Fault fault = skip_string(in)) return fault;
  return skip_fixed(in, kObjectIdSize);
}

Fault skip_code_with_scope(Reader& in) {
  const char* const start = in.pos();
  int32_t size = 0;
  if (!in.read(size)) return {&kOverrun, start};
  if (const Fault fault = skip_string(in)) return fault;
  if (const Fault fault = skip_document(in)) return fault;
  if (in.pos() - start != size) return {&kBadScope, start};
  return {};
}

Fault skip_by_type(Reader& in, uint8_t type, const char* child) {
  switch (type) {
    case kCode:
    case kSymbol:
      return skip_string(in);
    case kBinary:
      return skip_binary(in);
    case kRegex:
      return skip_regex(in);
    case kDbPointer:
      return skip_db_pointer(in);
    case kCodeWithScope:
      return skip_code_with_scope(in);
    default:
      return {&kUnknownType, child};
  }
}

// Moves the start of a node's contents to where `in` is.
Node narrow(Node node, const Reader& in) {
  node.add_to_head(static_cast<size_t>(in.pos() - node.begin));
  node.begin = in.pos();
  return node;
}

}  // namespace

Skipped skip_rare(Reader in, uint8_t type, const char* child) {
  if (const Fault fault = skip_by_type(in, type, child)) {
    return Skipped::failed(fault);
  }
  return Skipped::to(in.pos());
}

Fault diagnose_root(Reader in) {
  int32_t size = 0;
  const bool cut = !in.peek(size) ||
                   (size >= kEmptyDocumentSize && widen(size) > in.remaining());
  return {cut ? &kCutShort : &kBadDocument, in.pos()};
}

Node finish_binary(Node binary) {
  uint8_t subtype = 0;
  Reader in(binary.begin - sizeof(subtype), binary.end);
  if (in.read(subtype)) binary.set_detail(subtype);
  if (subtype != kOldBinary) return binary;
  int32_t length = 0;
  if (!in.read(length) || widen(length) != in.remaining()) {
    return binary.fail({&kBadOldBinary, binary.start()});
  }
  return narrow(binary, in);
}

Node leading_string(Node value) {
  Cursor cursor = Policy::enter(value);
  return Policy::read_as(kString, cursor);
}

std::string string_bytes(std::string_view text) {
  std::string bytes(to_bytes(static_cast<uint32_t>(text.size() + 1)).data(),
                    kLengthSize);
  bytes.append(text).push_back('\0');
  return bytes;
}

std::string db_pointer_bytes(std::string_view collection, std::string_view id) {
  return string_bytes(collection).append(id);
}

Node scope_of(Node code_with_scope) {
  if (code_with_scope.kind() != Kind::kCodeWithScope) {
    return code_with_scope.fail(code_with_scope.mismatch(kNotCodeWithScope));
  }
  Cursor cursor = Policy::enter(code_with_scope);
  const Node code = Policy::read_as(kString, cursor);
  return code.ok() ? Policy::read_as(kDocument, cursor) : code;
}

Node as_vector(Node binary) {
  if (binary.kind() != Kind::kBinary || binary.detail() != kVector) {
    return binary.fail(binary.mismatch(kNotVector));
  }
  Reader in = binary.reader();
  uint8_t dtype = 0;
  uint8_t unused_bits = 0;
  if (in.read(dtype) && in.read(unused_bits)) {
    Node vector = narrow(binary, in);
    if (dtype == kVectorBits && unused_bits <= (in.empty() ? 0 : 7)) {
      vector.set_kind(Kind::kBitsHighFirst);
      vector.set_detail(unused_bits);
      return vector;
    }
    const Kind element = dtype == kVectorInt8 ? Kind::kInt8 : Kind::kFloat32;
    if ((dtype == kVectorInt8 || dtype == kVectorFloat32) && unused_bits == 0 &&
        in.remaining() % width(element) == 0) {
      vector.set_kind(Kind::kNumberArray);
      vector.set_detail(static_cast<uint8_t>(element));
      return vector;
    }
  }
  return binary.fail({&kBadVector, binary.start()});
}

Result<Header> Policy::peek(Cursor cursor) {
  int32_t size = 0;
  if (!cursor.in.peek(size) || size < kEmptyDocumentSize) {
    return cursor.origin.error(diagnose_root(cursor.in));
  }
  return Header{.tag = kDocument,
                .type = Type::kObject,
                .header_size = kLengthSize,
                .byte_size = widen(size)};
}

Result<Raw> Policy::raw(Node node) {
  // An element of a vector has no BSON type.
  if (node.framing() != Framing::kWhole) return node.error(kHasNoBytes);
  return Raw{node.tag(), {node.start(), end_of(node).at}};
}

}  // namespace docpeek::internal::bson
