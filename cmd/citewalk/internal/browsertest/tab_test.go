package browsertest

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
)

// patience only bounds a failure: every wait ends as soon as its condition holds.
const patience = 30 * time.Second

func findBrowser(t *testing.T) string {
	if path := os.Getenv("CITEWALK_BROWSER"); path != "" {
		return path
	}
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	if os.Getenv("CITEWALK_REQUIRE_BROWSER") != "" {
		t.Fatal("CITEWALK_REQUIRE_BROWSER is set, and there is no Chromium on PATH")
	}
	t.Skip("skipping the browser tests: there is no Chromium on PATH, and CITEWALK_BROWSER is not set")
	return ""
}

func startBrowser(t *testing.T, path string) context.Context {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // Chromium will not start as root with it
	}
	ctx, release := chromedp.NewExecAllocator(context.WithoutCancel(t.Context()), options...)
	t.Cleanup(release)
	ctx, quit := chromedp.NewContext(ctx)
	t.Cleanup(quit)
	must(t, chromedp.Do(ctx))
	return ctx
}

// A tab fails its test if anything reaches its console, beyond what is expected.
type tab struct {
	*site
	t         *testing.T
	ctx       context.Context
	downloads string
	// expected are parts of the console messages that the test provokes.
	expected []string
}

func openTab(ctx context.Context, t *testing.T, s *site) *tab {
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(closeTab)
	must(t, chromedp.Do(ctx))
	b := &tab{site: s, t: t, ctx: ctx, downloads: t.TempDir()}
	_, err := chromedp.CallBrowser(ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: b.downloads})
	must(t, err)
	b.do(chromedp.EmulateViewport(1400, 900))

	listening, stop := context.WithTimeout(ctx, 10*patience)
	messages := chromedp.Console(listening)
	t.Cleanup(func() {
		defer stop()
		const last = "end of test"
		evaluate[any](b, "console.log(%s)", last)
		for m, err := range messages {
			must(t, err)
			if m.Text == last {
				return
			}
			if !slices.ContainsFunc(b.expected, func(part string) bool { return strings.Contains(m.Text, part) }) {
				t.Errorf("console: %s", m)
			}
		}
	})
	return b
}

func (b *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	must(b.t, chromedp.Do(ctx, steps...))
}

// evaluate runs a script in which each %s stands for an argument, as JSON.
func evaluate[T any](b *tab, script string, args ...any) T {
	b.t.Helper()
	literals := make([]any, len(args))
	for i, arg := range args {
		text, err := json.Marshal(arg)
		must(b.t, err)
		literals[i] = text
	}
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](fmt.Sprintf(script, literals...)))
	must(b.t, err)
	return value
}

// await waits until check has no complaint.
func (b *tab) await(check func() (complaint string)) {
	b.t.Helper()
	for start := time.Now(); ; time.Sleep(15 * time.Millisecond) {
		if complaint := check(); complaint == "" {
			return
		} else if time.Since(start) > patience {
			b.t.Fatal(complaint)
		}
	}
}

func (b *tab) visit(fragment string) {
	b.t.Helper()
	b.do(chromedp.Navigate("about:blank"), chromedp.Navigate(b.url+fragment))
	b.wantText("#corpus", "papers")
}

func (b *tab) click(selector string) {
	b.t.Helper()
	b.do(chromedp.Click(chromedp.CSS(selector)))
}

func (b *tab) press(selector, keys string) {
	b.t.Helper()
	b.do(chromedp.Focus(chromedp.CSS(selector)), chromedp.KeyEvent(keys))
}

// wantText waits for an element that can be seen to hold part.
func (b *tab) wantText(selector, part string) {
	b.t.Helper()
	b.await(func() string {
		text := evaluate[string](b, `[...document.querySelectorAll(%s)].filter(e => e.checkVisibility()).map(e => e.textContent).join("\n")`, selector)
		if strings.Contains(text, part) {
			return ""
		}
		return fmt.Sprintf("%s shows %q, want %q in it", selector, text, part)
	})
}

// wantPapers waits for the elements that can be seen to stand for these papers, in order.
func (b *tab) wantPapers(selector string, want ...string) {
	b.t.Helper()
	b.await(func() string {
		got := evaluate[[]string](b, `[...document.querySelectorAll(%s)].filter(e => e.checkVisibility()).map(e => e.dataset.paper)`, selector)
		if slices.Equal(got, want) {
			return ""
		}
		return fmt.Sprintf("%s has %v, want %v", selector, got, want)
	})
}

func (b *tab) wantTrue(script string, args ...any) {
	b.t.Helper()
	b.await(func() string {
		if evaluate[bool](b, "Boolean("+script+")", args...) {
			return ""
		}
		return fmt.Sprintf("never true: %s %v", script, args)
	})
}

// download clicks on selector, and returns the content of the file that is saved.
func (b *tab) download(selector, name string) string {
	b.t.Helper()
	b.click(selector)
	return b.saved(name)
}

// saved waits for a download, and returns its content.
func (b *tab) saved(name string) string {
	b.t.Helper()
	var content []byte
	b.await(func() string {
		content, _ = os.ReadFile(filepath.Join(b.downloads, name))
		if len(content) == 0 {
			return name + " was not saved"
		}
		return ""
	})
	return string(content)
}
