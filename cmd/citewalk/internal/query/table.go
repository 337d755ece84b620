package query

import (
	"context"
	"slices"

	"github.com/citewalk/citewalk/engine"
)

// All lists the queries, in the order in which the help shows them.
var All = []*Kind{Explore, Missing, Check, New, Recommend, Venues, Authors}

// plainTop returns the engine's defaults, with a ranker and no diversifier.
func plainTop(ranker string) Request {
	r := Request{Query: engine.NewQuery()}
	r.Ranker, r.Diversify = ranker, "none"
	return r
}

// Explore finds what else to read.
var Explore = &Kind{
	Name:  "explore",
	Short: "Find what else to read, for each topic of a bibliography",
	Long: `Find the topics of a bibliography, and the papers to read next on each. A larger
-k adds to the list, and leaves what it had in place.`,
	Example: `  citewalk explore thesis.bib
  citewalk explore thesis.pdf --fetch
  citewalk explore thesis.bib --classic -k 20
  citewalk explore thesis.bib --recent --known library.bib
  citewalk explore thesis.bib --match "random walk" --avoid arXiv:1209.5809
  citewalk explore --about "random walks on citation graphs"
  citewalk explore --seed "Deep learning" --format bibtex > more.bib`,
	Tool: Tool{
		Title: "Explore what else to read",
		Description: "Recommend what else to read, from some papers (seeds), a text (about) or both. It finds their topics, " +
			"and lists papers on each, with the reason for every one. Start here for related work. " +
			"A larger k adds to the list, and keeps what it had.",
	},
	Lists:    "papers",
	Defaults: plainTop("blend"),
	Fields:   slices.Concat(scope, years, []Field{direction, avoid, match}),
	Fetches:  true,
	Validate: func(r *Request) error { return r.exploring().Validate() },
	Ask: func(ctx context.Context, e *engine.Engine, r *Request) (*Answer, error) {
		x, err := e.Explore(ctx, *r.exploring())
		if x == nil {
			return nil, err
		}
		return papersAnswer(x, &x.Answer), err
	},
}

func (r *Request) exploring() *engine.ExploreQuery {
	return &engine.ExploreQuery{
		Seeds: r.Seeds, Drafts: r.Drafts, About: r.About, K: r.K, Like: r.Like, Dislike: r.Dislike, Known: r.Known,
		AsOf: r.AsOf, Since: r.Since, Until: r.Until, Direction: r.Direction, Avoid: r.Avoid, Match: r.Match, AllWorks: r.AllWorks,
	}
}

// Missing finds what a bibliography should cite.
var Missing = &Kind{
	Name:  "missing",
	Short: "Find the references that a bibliography lacks",
	Long: `List the papers that a bibliography like yours usually cites, and yours does
not. This is recommend with --ranker blend --diversify none.`,
	Example: `  citewalk missing draft.pdf --fetch
  citewalk missing thesis/                         # a LaTeX project
  citewalk missing draft.bib --about "$(cat abstract.txt)"
  citewalk missing draft.bib --known library.bib -k 30
  citewalk missing submission.bbl --as-of 2019     # what its authors could have cited`,
	Tool: Tool{
		Title: "Find missing references",
		Description: "List the papers that a bibliography like this one usually cites, and this one does not, best first. " +
			"Use it to check a draft: pass all its references as seeds, and its title and abstract as about.",
	},
	Lists:    "papers",
	Defaults: plainTop("blend"),
	Fields:   Recommend.Fields,
	Fetches:  true,
	Validate: Recommend.Validate,
	Ask:      Recommend.Ask,
}

// Check finds the mistakes in a bibliography.
var Check = &Kind{
	Name:  "check",
	Short: "Check that references are real, right and current",
	Long: `Compare each reference with the corpus. It reports wrong fields and identifiers,
retractions, preprints that have been published, one paper under two keys, and
references that the corpus should have and does not.`,
	Example: `  citewalk check refs.bib
  citewalk check paper.pdf --fetch
  citewalk check refs.bib --fix fixed.bib
  citewalk check thesis/ --strict                  # in CI`,
	Tool: Tool{
		Title: "Check references",
		Description: "Check that references exist and are right, before you give them to anyone. Pass each with all that you would " +
			"print of it. A verdict is verified, differs (the findings have the right values), not_found (the corpus should have " +
			"it, and does not), or unchecked (it is outside the corpus, which says nothing either way).",
	},
	Lists:    "entries",
	Defaults: Request{Query: engine.NewQuery()},
	Fields:   []Field{references},
	Fetches:  true,
	Validate: func(*Request) error { return nil },
	Ask: func(ctx context.Context, e *engine.Engine, r *Request) (*Answer, error) {
		report, err := e.Check(ctx, engine.CheckQuery{Seeds: r.Seeds, LookedUp: r.LookedUp})
		if err != nil {
			return nil, err
		}
		return &Answer{Value: report, Notes: &report.Notes}, nil
	},
}

// New ranks what came out lately.
var New = &Kind{
	Name:  "new",
	Short: "Rank the latest papers for a bibliography",
	Long: `Rank what was published since a date, cited or not, by how near it is to your
papers, to the papers around them, and to their authors. To get this every
night in a feed reader, add a [[watch]] to the file of 'citewalk init'.`,
	Example: `  citewalk new thesis.bib --fetch
  citewalk new thesis.bib --since 2025-06-01 -k 30
  citewalk new --about "sparse attention for long documents"`,
	Tool: Tool{
		Title: "Rank new papers",
		Description: "Rank the papers that were published since a date, cited or not, by how near they are to some papers (seeds) " +
			"or a text (about). Use it to catch up on a subject. It sees only what is already in the corpus.",
	},
	Lists:    "papers",
	Defaults: plainTop("blend"),
	Fields:   slices.Concat(scope, []Field{sinceDate}),
	Fetches:  true, FetchesRecent: true,
	Validate: func(r *Request) error { return r.fresh().Validate() },
	Ask: func(ctx context.Context, e *engine.Engine, r *Request) (*Answer, error) {
		a, err := e.New(ctx, *r.fresh())
		if a == nil {
			return nil, err
		}
		return papersAnswer(a, &a.Answer), err
	},
}

func (r *Request) fresh() *engine.FreshQuery {
	return &engine.FreshQuery{
		Seeds: r.Seeds, Drafts: r.Drafts, About: r.About, K: r.K, Like: r.Like, Dislike: r.Dislike, Known: r.Known,
		Since: r.SinceDate, Among: r.Among, OnlyClose: r.OnlyClose, AllWorks: r.AllWorks,
	}
}

// Recommend has every ranker and diversifier.
var Recommend = &Kind{
	Name:  "recommend",
	Short: "Recommend papers for a bibliography",
	Long:  "Recommend papers by a random walk along citations, starting from your own.",
	Example: `  citewalk recommend thesis.bib
  citewalk recommend thesis.bib --classic -k 20
  citewalk recommend thesis.bib --recent --since 2020 --known library.bib
  citewalk recommend thesis.bib --format bibtex > more.bib
  citewalk recommend --seed arXiv:1209.5809 --seed "Deep learning"`,
	Lists:    "papers",
	Defaults: Request{Query: engine.NewQuery()},
	Fields:   slices.Concat(scope, years, ranking, []Field{diversify, gamma}),
	Fetches:  true,
	Validate: (*Request).Validate,
	Ask: func(ctx context.Context, e *engine.Engine, r *Request) (*Answer, error) {
		a, err := e.Recommend(ctx, r.Query)
		if a == nil {
			return nil, err
		}
		return papersAnswer(a, a), err
	},
}

// Venues finds where to submit.
var Venues = &Kind{
	Name:  "venues",
	Short: "Find where to submit",
	Long: `Rank journals and meetings by the summed scores of their papers, for a
bibliography. Preprint servers are left out.`,
	Example:  "  citewalk venues draft.bib --since 2020",
	Lists:    "venues",
	Defaults: plainTop(engine.NewQuery().Ranker),
	// The API takes a diversifier, so that one body serves for recommend too. It has no effect.
	Fields:   slices.Concat(scope, years, ranking, []Field{diversify.withoutFlag(), gamma.withoutFlag()}),
	Validate: (*Request).Validate,
	Ask: func(ctx context.Context, e *engine.Engine, r *Request) (*Answer, error) {
		return groupsAnswer(e.Venues(ctx, r.Query))
	},
}

// Authors finds whom to ask.
var Authors = &Kind{
	Name:  "authors",
	Short: "Find whom to read, or to ask for a review",
	Long: `Rank authors by the summed scores of their papers, for a bibliography. People
are told apart by name alone.`,
	Example:  "  citewalk authors submission.bib --exclude-seed-authors --since 2020",
	Lists:    "authors",
	Defaults: Venues.Defaults,
	Fields:   slices.Concat(Venues.Fields, []Field{excludeSeedAuthors}),
	Validate: (*Request).Validate,
	Ask: func(ctx context.Context, e *engine.Engine, r *Request) (*Answer, error) {
		return groupsAnswer(e.Authors(ctx, r.Query, r.ExcludeSeedAuthors))
	},
}
