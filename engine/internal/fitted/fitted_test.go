package fitted

import (
	"bytes"
	"encoding/json"
	"testing"
)

// Decoding pads or cuts a list of weights that has the wrong length, and says nothing.
func TestTheModelHasAWeightForEachFeature(t *testing.T) {
	encoded, err := json.Marshal(Shipped())
	if err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(encoded, bytes.ReplaceAll(modelJSON, []byte("\n"), nil)) {
		t.Error("model.json was fitted to other features: run `make fit`")
	}
}
