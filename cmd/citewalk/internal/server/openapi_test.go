package server

import (
	"bytes"
	"fmt"
	"maps"
	"mime"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/query"
)

type object = map[string]any

// document is openapi.json with every object closed, so that a field which it does
// not describe is a fault.
var document = sync.OnceValue(func() object {
	doc, err := jsonschema.UnmarshalJSON(bytes.NewReader(openAPI))
	if err != nil {
		panic(err)
	}
	closeObjects(doc, "", "")
	return doc.(object)
})

// closeObjects leaves the named schemas open, since others extend them, and closes each use.
func closeObjects(node any, key, parent string) {
	o, _ := node.(object)
	for k, child := range o {
		closeObjects(child, k, key)
	}
	ref, _ := o["$ref"].(string)
	if strings.Contains(ref, "/schemas/") || o["properties"] != nil && parent != "schemas" {
		o["unevaluatedProperties"] = false
	}
}

// at returns the object at a path of keys, following references, and a pointer to it.
func at(keys ...string) (o object, pointer string) {
	o, pointer = document(), "#"
	for _, key := range keys {
		if ref, ok := o["$ref"].(string); ok {
			o, pointer = at(strings.Split(ref, "/")[1:]...)
		}
		o, _ = o[key].(object)
		pointer += "/" + url.PathEscape(strings.ReplaceAll(key, "/", "~1"))
	}
	return o, pointer
}

func validate(text string, keys ...string) error {
	c := jsonschema.NewCompiler()
	c.AssertFormat()
	if err := c.AddResource("urn:api", document()); err != nil {
		return err
	}
	_, pointer := at(keys...)
	schema, err := c.Compile("urn:api" + pointer)
	if err != nil {
		return err
	}
	value, err := jsonschema.UnmarshalJSON(strings.NewReader(text))
	if err != nil {
		return err
	}
	return schema.Validate(value)
}

// checkExchange holds a reply, and a request that succeeded, against their operation if
// there is one.
func checkExchange(t *testing.T, line, body string, r response) {
	t.Helper()
	method, target, _ := strings.Cut(line, " ")
	path, _, _ := strings.Cut(target, "?")
	if strings.HasPrefix(path, "/api/v1/papers/") {
		path = "/api/v1/papers/{id}"
	}
	under := func(keys ...string) []string {
		return append([]string{"paths", path, strings.ToLower(method)}, keys...)
	}
	if op, _ := at(under()...); op == nil {
		return
	}
	media, _, _ := mime.ParseMediaType(r.header.Get("Content-Type"))
	status := strconv.Itoa(r.status)
	if content, _ := at(under("responses", status, "content", media)...); content == nil {
		t.Fatalf("%s: the document has no reply %s of type %q", line, status, media)
	}
	headers, _ := at(under("responses", status, "headers")...)
	for name := range headers {
		if r.header.Get(name) == "" {
			t.Errorf("%s: the reply has no %s", line, name)
		}
	}
	if media == jsonType {
		if err := validate(r.body, under("responses", status, "content", media, "schema")...); err != nil {
			t.Errorf("%s: the reply departs from the document: %v", line, err)
		}
	}
	request := under("requestBody", "content", jsonType, "schema")
	if schema, _ := at(request...); schema != nil && r.status == http.StatusOK {
		if err := validate(body, request...); err != nil {
			t.Errorf("%s: the document forbids a request that succeeded: %v", line, err)
		}
	}
}

func TestDocumentAndHandlersHaveTheSameRoutes(t *testing.T) {
	var documented, handled []string
	paths, _ := at("paths")
	for path, operations := range paths {
		for method := range operations.(object) {
			documented = append(documented, strings.ToUpper(method)+" "+path)
		}
	}
	for pattern := range start(t, corpus(t)).routes() {
		handled = append(handled, strings.ReplaceAll(pattern, "...}", "}"))
	}
	slices.Sort(documented)
	slices.Sort(handled)
	if diff := cmp.Diff(documented, handled); diff != "" {
		t.Errorf("-documented +handled:\n%s", diff)
	}
}

func TestDocumentHasTheFieldsAndDefaultsOfAQuery(t *testing.T) {
	for kind, schemas := range map[*query.Kind][]string{
		query.Explore:   {"ExploreQuery"},
		query.Check:     {"CheckQuery"},
		query.New:       {"NewQuery"},
		query.Recommend: {"Settings", "Query"},
		query.Authors:   {"Settings", "Query", "AuthorsQuery"},
	} {
		documented := object{}
		for _, name := range schemas {
			properties, _ := at("components", "schemas", name, "properties")
			maps.Copy(documented, properties)
		}
		fields := object{}
		for _, field := range kind.Fields {
			fields[field.Name] = reflect.ValueOf(field.In(&kind.Defaults)).Elem().Interface()
		}
		if diff := cmp.Diff(slices.Sorted(maps.Keys(documented)), slices.Sorted(maps.Keys(fields))); diff != "" {
			t.Fatalf("%s: -documented +read:\n%s", kind.Name, diff)
		}
		for name, schema := range documented {
			usual, hasDefault := schema.(object)["default"]
			isUnused := kind == query.Authors && name == "diversify"
			if hasDefault && !isUnused && fmt.Sprint(usual) != fmt.Sprint(fields[name]) {
				t.Errorf("%s: the default of %s is %v, and the document says %v", kind.Name, name, fields[name], usual)
			}
		}
	}
	documented, _ := at("components", "schemas", "Settings", "properties")
	if k := documented["k"].(object)["maximum"]; fmt.Sprint(k) != strconv.Itoa(DefaultLimits().K) {
		t.Errorf("the document lets k be %v", k)
	}
}

func TestValidationFindsDepartures(t *testing.T) {
	const paper = `"id": "t:1", "title": "", "authors": [], "venue": "", "reference_count": 0, "citation_count": 0`
	for rest, sound := range map[string]bool{`, "year": 1`: true, ``: false, `, "year": "1"`: false, `, "year": 1, "more": 1`: false} {
		err := validate(`{"results": [{`+paper+rest+`}]}`, "paths", "/api/v1/search", "get", "responses", "200", "content", jsonType, "schema")
		if sound != (err == nil) {
			t.Errorf("with %q: %v", rest, err)
		}
	}
}
