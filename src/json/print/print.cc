#include "src/json/print/print.h"

#include <vector>

#include "docpeek/internal/lookup/parts.h"
#include "src/json/print/print_visitor.h"

namespace docpeek::internal {

Error print_json(const AnyView& value, const ToJsonOptions& options,
                 Parts* parts, OutputBuffer& out) {
  const Node& root = NodeAccess::node(value);
  if (!root.ok()) return root.error();
  PrintVisitor<Quotes::kSingle> printer(out, options,
                                        TextScanner(root.bytes()));
  const Error error =
      parts != nullptr ? parts->walk(root, printer) : printer.whole(root);
  if (error.ok()) out.flush();
  return error;
}

Error print_items(ItemStream& items, const ToJsonOptions& options,
                  OutputBuffer& out) {
  PrintVisitor<Quotes::kSingle> printer(out, options, TextScanner());
  std::vector<Kind> open;
  do {
    if (items.at_close()) {
      printer.close(open.back());
      open.pop_back();
      continue;
    }
    const Node& value = items.value();
    if (!value.ok()) return value.error();
    const bool opens =
        is_container(value.kind()) || value.kind() == Kind::kCodeWithScope;
    Fault fault;
    if (!open.empty() && !is_array(open.back())) {
      fault = printer.key(Node::of(Kind::kText, items.key()));
    }
    if (!fault) fault = opens ? printer.open(value) : printer.scalar(value);
    if (fault) return fault.cause->at(0);
    if (opens) open.push_back(value.kind());
  } while (items.next());
  out.flush();
  return {};
}

}  // namespace docpeek::internal
