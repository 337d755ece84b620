package main

import (
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// standIn serves the folders of dir as buckets, with as much of S3 and of GCS as Beam uses.
func standIn(t *testing.T, dir string) http.Handler {
	mux := http.NewServeMux()
	handle := func(pattern string, serve func(w http.ResponseWriter, r *http.Request, path string) error) {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			if err := serve(w, r, filepath.Join(dir, r.PathValue("bucket"), r.PathValue("name"))); err != nil {
				t.Errorf("%s %s: %v", r.Method, r.URL, err)
				http.Error(w, err.Error(), http.StatusBadRequest)
			}
		})
	}
	type object struct {
		Key string `json:"name"`
	}
	list := func(r *http.Request, bucket string) (objects []object) {
		paths, _ := filepath.Glob(filepath.Join(bucket, "*", "*")) // the pattern is sound
		for _, path := range paths {
			if key := strings.TrimPrefix(path, bucket+"/"); strings.HasPrefix(key, r.FormValue("prefix")) {
				objects = append(objects, object{key})
			}
		}
		return objects
	}
	save := func(path string, content io.Reader) error {
		b, err := io.ReadAll(content)
		return errors.Join(err, os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, b, 0o666))
	}

	handle("GET /{bucket}/{name...}", func(w http.ResponseWriter, r *http.Request, path string) error {
		http.ServeFile(w, r, path)
		return nil
	})
	handle("GET /{bucket}", func(w http.ResponseWriter, r *http.Request, bucket string) error {
		type ListBucketResult struct{ Contents []object }
		return xml.NewEncoder(w).Encode(ListBucketResult{list(r, bucket)})
	})
	handle("PUT /{bucket}/{name...}", func(_ http.ResponseWriter, r *http.Request, path string) error { return save(path, r.Body) })

	handle("GET /storage/v1/b/{bucket}/o", func(w http.ResponseWriter, r *http.Request, bucket string) error {
		return json.NewEncoder(w).Encode(map[string]any{"items": list(r, bucket)})
	})
	handle("GET /storage/v1/b/{bucket}/o/{name}", func(w http.ResponseWriter, _ *http.Request, path string) error {
		info, err := os.Stat(path)
		if err == nil {
			fmt.Fprintf(w, `{"size":"%d"}`, info.Size())
		}
		return err
	})
	handle("POST /upload/storage/v1/b/{bucket}/o", func(w http.ResponseWriter, r *http.Request, bucket string) error {
		r.Header.Set("Content-Type", strings.Replace(r.Header.Get("Content-Type"), "related", "mixed", 1))
		parts, err := r.MultipartReader()
		var content io.Reader
		for i := 0; i < 2 && err == nil; i++ { // the first describes the object
			content, err = parts.NextPart()
		}
		if err != nil {
			return err
		}
		defer fmt.Fprint(w, "{}")
		return save(filepath.Join(bucket, r.URL.Query().Get("name")), content)
	})
	return mux
}

func TestBuckets(t *testing.T) {
	dir, dumps := t.TempDir(), demoDumps(t)
	must(t, os.CopyFS(filepath.Join(dir, "mine", "dumps"), os.DirFS(filepath.Dir(dumps[0]))))
	for _, bibliography := range []string{"reading.bib", "others.bib", "careless.bib"} {
		must(t, os.Remove(filepath.Join(dir, "mine", "dumps", bibliography)))
	}
	server := httptest.NewServer(standIn(t, dir))
	defer server.Close()
	// Whatever the clients would ask of a cloud, credentials too, goes to the stand-in or nowhere.
	for name, value := range map[string]string{
		"AWS_ENDPOINT_URL": server.URL, "AWS_ENDPOINT_URL_S3": server.URL, "AWS_REGION": "nowhere", "AWS_EC2_METADATA_DISABLED": "true",
		"AWS_ACCESS_KEY_ID": "made", "AWS_SECRET_ACCESS_KEY": "up", "AWS_CONFIG_FILE": os.DevNull, "AWS_SHARED_CREDENTIALS_FILE": os.DevNull,
		"STORAGE_EMULATOR_HOST": server.URL, "GCE_METADATA_HOST": server.Listener.Addr().String(),
	} {
		t.Setenv(name, value)
	}
	want := localPapers(t, dumps...)
	for from, to := range map[string]string{"s3": "gs", "gs": "s3"} {
		args := []string{from + "://mine/dumps/*", "--output", to + "://mine/by-" + to}
		job(t, args...).ok(t)
		expectPapers(t, filepath.Join(dir, "mine", "by-"+to), want)
		job(t, args...).fails(t, exitFailed, "is there already")
	}
}
