// Lookups with the MongoDB driver's bson.Raw, for bench/loaded_peers.cc.
package main

// #include <stddef.h>
// typedef struct { void* data; size_t size; } Slice;
import "C"

import (
	"strings"
	"unsafe"

	"go.mongodb.org/mongo-driver/v2/bson"
)

// textAt points into the record. StringValue would allocate a copy.
func textAt(record bson.Raw, keys []string) []byte {
	const lengthSize = 4
	value := record.Lookup(keys...)
	if value.Type != bson.TypeString || len(value.Value) <= lengthSize {
		return nil
	}
	return value.Value[lengthSize : len(value.Value)-1]
}

//export lookup_pass
func lookup_pass(records *C.Slice, count C.size_t, path *C.char, texts *C.Slice) C.size_t {
	keys := strings.Split(C.GoString(path), ".")
	total := 0
	for i, record := range unsafe.Slice(records, count) {
		text := textAt(unsafe.Slice((*byte)(record.data), record.size), keys)
		total += len(text)
		if texts != nil {
			start := unsafe.Pointer(unsafe.SliceData(text))
			unsafe.Slice(texts, count)[i] = C.Slice{data: start, size: C.size_t(len(text))}
		}
	}
	return C.size_t(total)
}

func main() {}
