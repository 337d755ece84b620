package browsertest

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/citewalk/citewalk/engine"
)

// twoFields are seeds from the two fields of the corpus, which share no link, word or author.
var twoFields = []string{"t:p40", "t:p43", "t:p44", "t:p47", "t:bee10", "t:bee12", "t:bee13"}

func linkTo(seeds []string) string { return "#seeds=" + strings.Join(seeds, "&seeds=") }

// An exploration is a reply of /api/v1/explore.
type exploration struct {
	Topics []struct {
		Label          string
		Seeds, Results []string
	}
}

// byTopic returns the results in the order of the page.
func (e exploration) byTopic() (ids []string) {
	for _, topic := range e.Topics {
		ids = append(ids, topic.Results...)
	}
	return ids
}

// explored returns the server's answer to the page's default query for twoFields, with these further settings.
func (s *site) explored(t *testing.T, settings map[string]any) (answer exploration) {
	t.Helper()
	query := map[string]any{"seeds": twoFields, "k": 20}
	maps.Copy(query, settings)
	s.post(t, "explore", query, &answer)
	return answer
}

func topicGroups(t *testing.T, b *tab) {
	b.visit(linkTo(twoFields))
	answer := b.explored(t, nil)
	if len(answer.Topics) < 2 {
		t.Fatalf("want a topic for each field, got %v", answer.Topics)
	}
	b.wantPapers(".result", answer.byTopic()...)
	for i, topic := range answer.Topics {
		heading := fmt.Sprintf(`.topic[data-topic="%d"]`, i)
		b.wantText(heading+" h2", topic.Label[1:]) // the page makes the first letter a capital
		b.wantPapers(heading+" + .result", topic.Results[0])
		b.wantPapers(fmt.Sprintf(`.result[data-topic="%d"]`, i), topic.Results...)
		b.wantTrue(`document.querySelector(%s).dataset.topic === %s`, fmt.Sprintf(".node[data-paper=%q]", topic.Results[0]), fmt.Sprint(i))

		b.wantText(heading+" summary", fmt.Sprintf("%d of your 7 seeds", len(topic.Seeds)))
		b.click(fmt.Sprintf(`#topic-buttons [data-topic="%d"]`, i))
		b.do(chromedp.KeyEvent(kb.Enter)) // on the list of seeds, which now has the focus
		for _, seed := range topic.Seeds {
			b.wantText(fmt.Sprintf("%s [data-opens=%q]", heading, seed), " ")
		}
	}
	b.wantTrue(`[...document.querySelectorAll(".reason")].every(reason => reason.textContent)`)
	if file := b.download("#save-map", "citewalk-map.svg"); !strings.Contains(file, "Topic: "+answer.Topics[1].Label) {
		t.Errorf("the topics are not named in\n%s", file)
	}

	b.visit(linkTo(twoFields) + "&k=1")
	b.wantText(".topic h2", "has no result in the top 1")
}

// wantExplored waits for the page to send these settings to explore, and to list the answer.
// The request is checked too, since on so small a corpus a setting may change no result.
func wantExplored(b *tab, settings map[string]any) {
	b.t.Helper()
	for name, value := range settings {
		encoded, err := json.Marshal(value)
		must(b.t, err)
		field := fmt.Sprintf("%q:%s", name, encoded)
		b.await(func() string {
			sent, _ := b.lastExplore.Load().(string)
			if strings.Contains(sent, field) {
				return ""
			}
			return fmt.Sprintf("the page sent %s, want %s in it", sent, field)
		})
	}
	b.wantPapers(".result", b.explored(b.t, settings).byTopic()...)
}

func exploreSettings(_ *testing.T, b *tab) {
	b.visit(linkTo(twoFields))
	b.click("#directions [value=classic]")
	wantExplored(b, map[string]any{"direction": "classic"})
	b.click("#directions [value=recent]")
	b.press("#match", "sketches"+kb.Enter)
	b.press("#since", "2005"+kb.Tab)
	settings := map[string]any{"direction": "recent", "match": "sketches", "since": 2005}
	wantExplored(b, settings)
	b.do(chromedp.Reload())
	wantExplored(b, settings)

	b.visit(linkTo(twoFields) + "&match=turnips")
	b.wantText("#messages", "No papers to suggest")
	b.click("#messages button")
	wantExplored(b, map[string]any{"match": ""})
}

func exploreFeedback(t *testing.T, b *tab) {
	b.visit(linkTo(twoFields))
	first := b.explored(t, nil).byTopic()
	marked := first[0]
	for button, field := range map[string]string{".dislike": "avoid", ".like": "like", ".known": "known"} {
		b.click(card(marked) + " " + button)
		wantExplored(b, map[string]any{field: []string{marked}})
		b.wantPapers(card(marked))
		b.click("#toast button")
		b.wantPapers(".result", first...)
	}
}

func showMore(t *testing.T, b *tab) {
	// Each row with its place on the page, so that one that moves or is renumbered differs.
	const rows = `[...document.querySelectorAll(".result")].map(e => [e.dataset.paper, e.querySelector(".rank").textContent, e.offsetTop].join())`
	wantCount := func(n int) {
		t.Helper()
		b.wantTrue(`new Set([...document.querySelectorAll(".result")].map(e => e.dataset.paper)).size === %s`, n)
	}
	for _, mode := range []string{"explore", "missed", "walk&gamma=2"} {
		b.visit(linkTo(twoFields) + "&k=5&mode=" + mode)
		wantCount(5)
		for _, count := range []int{25, 45} {
			before := evaluate[[]string](b, rows)
			b.click("#more")
			wantCount(count)
			if after := evaluate[[]string](b, rows); !slices.Equal(after[:len(before)], before) {
				t.Errorf("%s: the list %v became %v", mode, before, after)
			}
		}
		longest := evaluate[[]string](b, rows)
		b.do(chromedp.Reload())
		b.wantTrue(rows+".join() === %s.join()", longest)
	}

	few := b.recommended(t, twoFields, func(q *engine.Query) { q.K, q.Gamma = 5, 2 })
	many := b.recommended(t, twoFields, func(q *engine.Query) { q.K, q.Gamma = 25, 2 })
	if slices.Equal(few, many[:5]) {
		t.Error("the walk does not pick differently at a larger k in this corpus")
	}
}

func linksChooseTheMode(t *testing.T, b *tab) {
	for settings, mode := range map[string]string{
		"": "explore", "&since=2000": "explore", "&mode=missed&kappa=0.1": "missed",
		"&kappa=0.1": "walk", "&mode=explore&gamma=3": "walk", "&ranker=pagerank": "walk",
		"&diversify=lm": "walk", "&damping=0.5": "walk", "&exact=true": "walk",
	} {
		b.visit(twoSeeds + settings)
		b.wantTrue(`document.querySelector("#modes :checked").value === %s`, mode)
	}
	b.visit(twoSeeds + "&kappa=0.1")
	b.wantPapers(".result", b.recommended(t, seeds, func(q *engine.Query) { q.Kappa = 0.1 })...)

	b.click("#modes [value=explore]")
	b.do(chromedp.Reload())
	b.wantText(".topic", "of your 2 seeds")
}

func tabsInEachMode(_ *testing.T, b *tab) {
	for _, mode := range []string{"explore", "missed", "walk"} {
		b.visit(twoSeeds + "&direction=recent&dislike=t:p43&tab=venues&mode=" + mode)
		b.wantText(".group h3", "Journal of Walks")
		b.click("#tab-reviewers")
		b.wantText(".group h3", "Ada Marrowby")
	}
}
