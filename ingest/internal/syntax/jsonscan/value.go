package jsonscan

import (
	"fmt"
	"iter"
	"strings"

	"github.com/valyala/fastjson"
)

// A Value is a part of the record being decoded; it must not outlive Decode.
// Its accessors take the spellings that sources mix, such as a number for a
// string or one item for a list, and treat null as absent. A value that cannot
// mean what was asked for yields zero and makes the record fail, so callers
// need not check each access.
type Value struct {
	json  *fastjson.Value // nil if absent
	name  string
	fault *error
}

func (v Value) kind() fastjson.Type {
	if v.json == nil {
		return fastjson.TypeNull
	}
	return v.json.Type()
}

// Exists reports whether v is present and not null.
func (v Value) Exists() bool { return v.kind() != fastjson.TypeNull }

// IsObject reports whether v has members.
func (v Value) IsObject() bool { return v.kind() == fastjson.TypeObject }

// IsList reports whether v is an array.
func (v Value) IsList() bool { return v.kind() == fastjson.TypeArray }

// Has reports whether v is an object in which the named member exists.
func (v Value) Has(name string) bool { return v.IsObject() && v.Get(name).Exists() }

// Get follows a path of member names.
func (v Value) Get(path ...string) Value {
	for _, name := range path {
		// Some writers give an empty object as [].
		if v.Exists() && !v.IsObject() && (!v.IsList() || len(v.json.GetArray()) > 0) {
			v.mismatch("an object")
		}
		v.json, v.name = v.json.Get(name), name
	}
	return v
}

// First returns the first of the named members that exists.
func (v Value) First(names ...string) Value {
	for _, name := range names {
		if member := v.Get(name); member.Exists() {
			return member
		}
	}
	return Value{fault: v.fault}
}

// Members yields an object's members in the order written.
func (v Value) Members() iter.Seq2[string, Value] {
	return func(yield func(string, Value) bool) {
		more := true
		v.json.GetObject().Visit(func(key []byte, member *fastjson.Value) {
			name := string(key)
			more = more && yield(name, Value{member, name, v.fault})
		})
	}
}

// List returns an array's items, or any other existing value as the only item.
func (v Value) List() []Value {
	if !v.Exists() {
		return nil
	}
	if !v.IsList() {
		return []Value{v}
	}
	items := v.json.GetArray()
	list := make([]Value, len(items))
	for i, item := range items {
		list[i] = Value{item, v.name, v.fault}
	}
	return list
}

// Text returns a string, a number or a truth value as text, without white space
// around it. Of a list it returns the first item that has any.
func (v Value) Text() string {
	switch v.kind() {
	case fastjson.TypeString:
		return strings.TrimSpace(string(v.json.GetStringBytes()))
	case fastjson.TypeNumber:
		// Data frames write a missing value as NaN, and the integers beside it as 7.0.
		if number := v.json.String(); !strings.EqualFold(number, "nan") {
			return strings.TrimSuffix(number, ".0")
		}
	case fastjson.TypeTrue, fastjson.TypeFalse:
		return v.json.String()
	case fastjson.TypeArray:
		if texts := v.Texts(); len(texts) > 0 {
			return texts[0]
		}
	case fastjson.TypeObject:
		v.mismatch("text")
	case fastjson.TypeNull:
	}
	return ""
}

// Texts returns the Text of each item of List, where it is not empty.
func (v Value) Texts() []string {
	var texts []string
	for _, item := range v.List() {
		if text := item.Text(); text != "" {
			texts = append(texts, text)
		}
	}
	return texts
}

// Integers yields those items of a list that are whole numbers.
func (v Value) Integers() iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, item := range v.json.GetArray() {
			if n, err := item.Int(); err == nil && !yield(n) {
				return
			}
		}
	}
}

// Lenient returns v for a field that the record can do without: a value of the
// wrong shape in it yields zero, but does not make the record fail.
func (v Value) Lenient() Value {
	v.fault = new(error)
	return v
}

// IsBool reports whether v is true or false.
func (v Value) IsBool() bool {
	return v.kind() == fastjson.TypeTrue || v.kind() == fastjson.TypeFalse
}

// Parse returns what parse makes of v's Text. An error makes the record fail.
func Parse[T any](v Value, parse func(string) (T, error)) T {
	result, err := parse(v.Text())
	if err != nil {
		v.Fail(err)
	}
	return result
}

// Fail makes the record fail because of v.
func (v Value) Fail(cause error) {
	if *v.fault == nil {
		*v.fault = fmt.Errorf("field %.40q: %w", v.name, cause)
	}
}

func (v Value) mismatch(want string) {
	v.Fail(fmt.Errorf("expected %s, found JSON %s", want, v.kind()))
}
