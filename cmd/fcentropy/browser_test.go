package main

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	cdplog "github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/fcentropy/fcentropy/internal/testenv"
)

// A view is what a browser makes of a page.
type view struct {
	Text   string   `json:"text"`
	Images int      `json:"images"`
	Links  []string `json:"links"`
	Faults []string `json:"faults"`
}

const inspectPage = `({
	text: document.body.innerText,
	images: document.images.length,
	links: [...document.links].filter(a => !a.hash).map(a => a.href),
	faults: [
		...[...document.images].filter(i => !i.naturalWidth || !i.alt).map(i => "broken image: " + i.alt),
		...[...document.links].filter(a => a.hash && !document.querySelector(a.hash)).map(a => "broken link: " + a.hash),
		...[...document.scripts].map(s => "script: " + s.text),
		...(document.documentElement.scrollWidth > innerWidth ? ["wider than a phone"] : []),
	],
})`

// newBrowser returns a function that opens a page at a phone's width, and fails the
// test for anything broken on it, any console message and any request.
func newBrowser(t *testing.T) func(path string) view {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Program(t, "chromium", "chromium")),
		chromedp.DisableGPU, chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"), chromedp.WSURLReadTimeout(2*time.Minute))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stopBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(func() { closeTab(); stopBrowser() })

	var mu sync.Mutex
	var events []string
	testenv.OK(t, chromedp.Listen(ctx, func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			if !strings.HasPrefix(e.Request.URL, "data:") {
				events = append(events, e.Request.URL)
			}
		case *cdplog.EventEntryAdded:
			events = append(events, e.Entry.Text)
		case *runtime.EventConsoleAPICalled, *runtime.EventExceptionThrown:
			events = append(events, fmt.Sprintf("%T", e))
		}
	}))
	return func(path string) view {
		address := (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()
		testenv.OK(t, chromedp.Do(ctx, chromedp.EmulateViewport(360, 740), chromedp.Navigate(address)))
		v, err := chromedp.Run(ctx, chromedp.Evaluate[view](inspectPage))
		testenv.OK(t, err)
		mu.Lock()
		defer mu.Unlock()
		if len(v.Faults) > 0 || len(events) != 1 || v.Images == 0 || strings.Contains(v.Text, "NaN") {
			t.Errorf("%s: faults %q, requests and messages %q, text:\n%s", path, v.Faults, events, v.Text)
		}
		events = nil
		for i, link := range v.Links {
			target, err := url.Parse(link)
			testenv.OK(t, err)
			v.Links[i] = target.Path
			testenv.Read(t, target.Path)
		}
		return v
	}
}

func TestDemoPagesInABrowser(t *testing.T) {
	if testing.Short() {
		t.Skip("skipped: it is slow under the race detector")
	}
	open, dir := newBrowser(t), t.TempDir()
	fcentropy(t, 0, "demo", dir)
	study := open(filepath.Join(dir, "results/report.html"))
	rows := strings.Split(strings.TrimSpace(testenv.Read(t, dir, "results/entropy.tsv")), "\n")[1:]
	if len(study.Links) != 9 || len(rows) != 18 || !strings.Contains(study.Text, "Entropy rose in 9 of 9 subjects") {
		t.Fatalf("links %q, text:\n%s", study.Links, study.Text)
	}
	for i, link := range study.Links {
		subject := open(link)
		for _, row := range rows[2*i : 2*i+2] {
			entropy, _ := strconv.ParseFloat(strings.Split(row, "\t")[4], 64)
			if want := fmt.Sprintf("%.4f", entropy); !strings.Contains(study.Text, want) || !strings.Contains(subject.Text, want) {
				t.Errorf("%s is missing from the study's page or from %s", want, link)
			}
		}
	}
}

func TestNamesStayTextInABrowser(t *testing.T) {
	const name = `</title><script>alert(1)</script><img src=x>&#43;]]>../%2F#?`
	open, dir := newBrowser(t), t.TempDir()
	testenv.Write(t, dir, "a.tsv", name+"\tb\tc\n1\t2\t7\n3\t1\t1\n2\t5\t2\n")
	testenv.Write(t, dir, "b.tsv", name+"\tb\tc\n1\t2\t7\n3\t4\t1\n2\t5\t3\n")
	testenv.Write(t, dir, "scores.tsv", strings.ReplaceAll("subject\tcondition\t@\n@\t@\t1\n@\tlater\t2\n", "@", name))
	testenv.Write(t, dir, "groups.tsv", "subject\tgroup\n"+name+"\t"+name)
	fcentropy(t, 0, "run", testenv.Write(t, dir, "study.yaml", strings.ReplaceAll(`
name: '@'
scans: [{subject: '@', condition: '@', series: a.tsv}, {subject: '@', condition: later, series: b.tsv}]
atlas: {exclude: ['@']}
filter: none
scores: scores.tsv
groups: groups.tsv
sensitivity: {'@': {entropy: {correlation: spearman}}}
`, "@", name)))
	study := open(filepath.Join(dir, "results/report.html"))
	if subject := open(study.Links[0]); !strings.HasPrefix(study.Text, name) || !strings.Contains(subject.Text, "Subject "+name) {
		t.Errorf("the pages read:\n%s\n%s", study.Text, subject.Text)
	}
}
