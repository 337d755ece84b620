package query

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/citewalk/citewalk/engine"
)

// A Field is a part of a Request, and what each front end calls it.
type Field struct {
	// Name is its key in JSON.
	Name string
	// In points to it in a request.
	In func(*Request) any
	// Choices, if any, are the values that it takes, in any case.
	Choices []string

	// Flag and Usage are for the command line. A field without a Flag has none.
	Flag, Usage string
	// FromFiles says that the flag names bibliographies, and not papers.
	FromFiles bool

	// Help is for assistants. A field without it is not offered to them.
	Help string
}

// withoutFlag returns a field that the command line lacks.
func (f Field) withoutFlag() Field {
	f.Flag = ""
	return f
}

// scope has the fields of every query.
var scope = []Field{{
	Name: "seeds", In: func(r *Request) any { return &r.Seeds },
	Flag: "seed", Usage: "a paper's id, DOI, URL, `TITLE`, reference or BibTeX entry; may be repeated",
	Help: "The user's papers. Give seeds or about, or both",
}, {
	Name: "drafts", In: func(r *Request) any { return &r.Drafts },
}, {
	Name: "about", In: func(r *Request) any { return &r.About },
	Flag: "about", Usage: "a phrase, or a title and abstract: the `TEXT` to look for papers about",
	Help: "What to look for: a phrase, or a draft's title with its abstract on the next lines",
}, {
	Name: "k", In: func(r *Request) any { return &r.K },
	Flag: "k", Usage: "list `N` results",
	Help: "How many papers to list",
}, {
	Name: "like", In: func(r *Request) any { return &r.Like },
	Flag: "like", Usage: "find more like the paper `ID`; may be repeated",
	Help: "Earlier results to find more like",
}, {
	Name: "dislike", In: func(r *Request) any { return &r.Dislike },
	Flag: "dislike", Usage: "take the paper `ID` out of the graph; may be repeated",
	Help: "Papers to take out of the graph, along with what only they lead to",
}, {
	Name: "known", In: func(r *Request) any { return &r.Known },
	Flag: "known", Usage: "leave out the papers in `FILE`; may be repeated", FromFiles: true,
	Help: "Papers that the user already has. They are not listed, and do not guide the query",
}, {
	Name: "all_works", In: func(r *Request) any { return &r.AllWorks },
	Flag: "all-works", Usage: "also list data sets, errata and the like, and works dated in the future",
	Help: "Also list data sets, supplements, peer reviews, paratext, errata, notices of retraction, and works dated in the future",
}}

var years = []Field{{
	Name: "since", In: func(r *Request) any { return &r.Since },
	Flag: "since", Usage: "only papers of `YEAR` or later",
	Help: "List only papers of this year or later",
}, {
	Name: "until", In: func(r *Request) any { return &r.Until },
	Flag: "until", Usage: "only papers of `YEAR` or earlier",
	Help: "List only papers of this year or earlier",
}, {
	Name: "as_of", In: func(r *Request) any { return &r.AsOf },
	Flag: "as-of", Usage: "use the graph as it was at the end of `YEAR`",
	Help: "Use the graph as it was at the end of this year",
}}

// ranking has the fields that choose and set a ranker.
var ranking = []Field{{
	Name: "kappa", In: func(r *Request) any { return &r.Kappa },
	Flag: "kappa", Usage: "from 0, classics, to 1, recent work",
}, {
	Name: "damping", In: func(r *Request) any { return &r.Damping },
	Flag: "damping", Usage: "how far to stray, between 0 and 1",
}, {
	Name: "ranker", In: func(r *Request) any { return &r.Ranker }, Choices: engine.Rankers(),
	Flag: "ranker", Usage: strings.Join(engine.Rankers(), ", "),
}, {
	Name: "exact", In: func(r *Request) any { return &r.Exact },
	Flag: "exact", Usage: "solve the walk to full precision",
}}

var (
	references = Field{
		Name: "seeds", In: scope[0].In,
		Flag: "seed", Usage: "a `REFERENCE` or a BibTeX entry to check; may be repeated",
		Help: "The references to check",
	}
	diversify = Field{
		Name: "diversify", In: func(r *Request) any { return &r.Diversify }, Choices: engine.Diversifiers(),
		Flag: "diversify", Usage: strings.Join(engine.Diversifiers(), ", "),
	}
	gamma = Field{
		Name: "gamma", In: func(r *Request) any { return &r.Gamma },
		Flag: "gamma", Usage: "let rlm pick from the best `N` × k (default k)",
	}
	// direction is set on the command line by --recent and --classic.
	direction = Field{
		Name: "direction", In: func(r *Request) any { return &r.Direction }, Choices: []string{"recent", "classic"},
		Help: "classic lists the foundations of the topics, and recent the work that builds on them. Leave it out for both",
	}
	avoid = Field{
		Name: "avoid", In: func(r *Request) any { return &r.Avoid },
		Flag: "avoid", Usage: "find less like the paper `ID`; may be repeated",
		Help: "Papers to find less like",
	}
	match = Field{
		Name: "match", In: func(r *Request) any { return &r.Match },
		Flag: "match", Usage: "only papers whose titles hold all these `WORDS`",
		Help: "List only papers whose titles hold all these words",
	}
	sinceDate = Field{
		Name: "since", In: func(r *Request) any { return (*Date)(&r.SinceDate) },
		Flag: "since", Usage: "a year or a `DATE` (default 30 days before the newest paper)",
		Help: "The first day to look at, as 2024, 2024-03 or 2024-03-31. By default, 30 days before the newest paper of the corpus",
	}
	excludeSeedAuthors = Field{
		Name: "outsiders", In: func(r *Request) any { return &r.ExcludeSeedAuthors },
		Flag: "exclude-seed-authors", Usage: "leave out the authors of the seeds",
	}
)

// A Date is a year, a month or a day. In JSON a year may also be a number, of which zero is none.
type Date string

// UnmarshalJSON implements json.Unmarshaler. The engine says what is wrong with any other value.
func (d *Date) UnmarshalJSON(data []byte) error {
	var value any
	err := json.Unmarshal(data, &value)
	if value != nil && value != 0.0 {
		*d = Date(fmt.Sprint(value))
	}
	return err
}
