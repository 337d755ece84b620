package flow

import (
	"iter"
	"slices"
)

type stepID int

const (
	stepRead stepID = iota
	stepRecords
	stepSurvey

	stepBlocks
	stepProfiles
	stepPairs

	stepCorrections
	stepEnds
	stepComponents
	stepGather
	stepClusters

	stepRedirects
	stepClaims
	stepLookup
	stepLinks

	stepNear
	stepCandidates
	stepCites
	stepChoose

	stepShards
	stepFinish
)

type step struct {
	name string
	run  func(w *worker, groups iter.Seq[group]) error
	to   []stepID // besides the last step, which every other reports to
}

func (s *step) sendsTo(id stepID) bool { return id == stepFinish || slices.Contains(s.to, id) }

// ofPapers is where a paper's members are sent once it is formed.
var ofPapers = []stepID{stepClaims, stepLinks, stepNear, stepCites, stepShards}

// plan is the whole flow. The comments say what each step's key is. Those of "one" run
// on a single worker, and hold only ids or counts.
var plan = [...]step{
	// input.go
	stepRead:    {"read files", (*worker).read, []stepID{stepRecords, stepCorrections}},                                                                             // a file
	stepRecords: {"keep latest versions", (*worker).records, []stepID{stepSurvey, stepBlocks, stepProfiles, stepCorrections, stepRedirects, stepLookup, stepLinks}}, // a record
	stepSurvey:  {"survey references", (*worker).survey, []stepID{stepGather, stepClusters}},                                                                        // one

	// pairs.go
	stepBlocks:   {"find candidates", (*worker).blocks, []stepID{stepProfiles}},           // a blocking key
	stepProfiles: {"send records to candidates", (*worker).profiles, []stepID{stepPairs}}, // a record
	stepPairs:    {"score pairs", (*worker).pairs, []stepID{stepEnds, stepGather}},        // a pair's second record

	// components.go, clusters.go
	stepCorrections: {"apply corrections", (*worker).correct, []stepID{stepEnds, stepGather}},             // one
	stepEnds:        {"label lone pairs", (*worker).ends, []stepID{stepComponents, stepGather}},           // a record
	stepComponents:  {"label components", (*worker).components, []stepID{stepGather}},                     // one
	stepGather:      {"gather components", (*worker).gather, append([]stepID{stepClusters}, ofPapers...)}, // a record
	stepClusters:    {"form clusters", (*worker).clusters, ofPapers},                                      // a component

	// links.go
	stepRedirects: {"follow merged ids", (*worker).redirects, []stepID{stepClaims}},                        // one
	stepClaims:    {"settle claims to ids", (*worker).claims, []stepID{stepLookup, stepShards}},            // an id
	stepLookup:    {"look up ids", (*worker).lookup, []stepID{stepLinks}},                                  // an id
	stepLinks:     {"resolve references", (*worker).links, []stepID{stepNear, stepCandidates, stepShards}}, // a record

	// descriptions.go
	stepNear:       {"find works like descriptions", (*worker).near, []stepID{stepCandidates}}, // a blocking key
	stepCandidates: {"send descriptions to works", (*worker).candidates, []stepID{stepCites}},  // a reference
	stepCites:      {"score descriptions", (*worker).cites, []stepID{stepChoose}},              // a record
	stepChoose:     {"choose cited works", (*worker).choose, []stepID{stepShards}},             // a reference

	// output.go
	stepShards: {"fuse and write shards", (*worker).shards, nil}, // a paper
	stepFinish: {"write manifest", (*worker).finish, nil},        // one
}
