package main

import (
	"context"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/citewalk/citewalk/merge/flow"
)

func init() {
	beam.RegisterType(reflect.TypeFor[flow.Batch]())
	register.Function2x0(keyByPart)
	register.DoFn3x0[int64, []byte, func(int64, []byte)](&batchesFor{})
	register.DoFn4x1[context.Context, int64, func(*[]byte) bool, func(int64, []byte), error](&runStep{})
	register.Emitter2[int64, []byte]()
	register.Iter1[[]byte]()
}

// newPipeline makes each step of the flow a GroupByKey and a ParDo. An element is the
// data of a batch, under its address.
func newPipeline(job flow.Job, first []flow.Batch) *beam.Pipeline {
	p, root := beam.NewPipelineWithRoot()
	steps := flow.Steps()
	outputs := make([]beam.PCollection, len(steps))
	for i, step := range steps {
		s := root.Scope(step.Name)
		var inputs []beam.PCollection
		if i == 0 {
			inputs = append(inputs, beam.ParDo(s, keyByPart, beam.CreateList(s, first)))
		}
		for _, from := range step.From {
			inputs = append(inputs, beam.ParDo(root.Scope(steps[from].Name+" to "+step.Name), &batchesFor{i}, outputs[from]))
		}
		outputs[i] = beam.ParDo(s, &runStep{job}, beam.GroupByKey(s, beam.Flatten(s, inputs...)))
	}
	return p
}

func address(b flow.Batch) int64 { return int64(b.Step)<<32 | int64(b.Part) }

func stepAndPart(address int64) (step, part int) { return int(address >> 32), int(uint32(address)) }

func keyByPart(b flow.Batch, emit func(int64, []byte)) { emit(address(b), b.Data) }

// batchesFor passes on the batches of one step.
type batchesFor struct{ Step int }

func (f *batchesFor) ProcessElement(address int64, data []byte, emit func(int64, []byte)) {
	if step, _ := stepAndPart(address); step == f.Step {
		emit(address, data)
	}
}

// runStep keeps nothing from one part to the next, so any bundle may be tried again.
type runStep struct{ Job flow.Job }

func (f *runStep) ProcessElement(ctx context.Context, at int64, next func(*[]byte) bool, emit func(int64, []byte)) error {
	files := fileSystems{}
	defer files.Close()
	batches := func(yield func([]byte) bool) {
		for data := []byte(nil); next(&data) && yield(data); {
			data = nil
		}
	}
	step, part := stepAndPart(at)
	return mark(f.Job.Run(ctx, files, step, part, batches, func(b flow.Batch) { emit(address(b), b.Data) }))
}
