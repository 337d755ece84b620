package staging

import (
	"context"
	"errors"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/citewalk/citewalk/ingest/record"
)

func TestTheArrivalsOfOneKeyCanBeInterrupted(t *testing.T) {
	var u keyUpdate
	for _, title := range []string{"Nets", "Ropes"} {
		_, a := NewArrival(nil, nil, &record.Record{Source: "s", Key: "1", Title: title})
		u.arrivals = append(u.arrivals, a)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := u.apply(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v", err)
	}
}

func TestEveryFieldIsFilledFromAnotherCopy(t *testing.T) {
	notFilled := map[string]string{
		"Source": "copies share it", "Key": "copies share it", "Kind": "copies share it",
		"Updated": "it is of one copy", "Absent": "it is of one copy", "Members": "it marks the copy that was exported",
		"MoreAuthors": "it is not stored",
	}
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.Make[record.Record]().Draw(t, "record")
		var got record.Record
		fill(&got, &want, allFields)
		for field, value := range reflect.ValueOf(got).Fields() {
			given := reflect.ValueOf(want).FieldByName(field.Name)
			if notFilled[field.Name] == "" && value.IsZero() && !given.IsZero() {
				t.Fatalf("fill leaves out %s", field.Name)
			}
		}
	})
}
