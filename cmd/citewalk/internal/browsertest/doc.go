// Package browsertest drives the page in Chromium, against the real server on loopback.
// It has only tests.
//
// They skip if no browser is found, unless CITEWALK_REQUIRE_BROWSER is set.
// CITEWALK_BROWSER names one that is not on PATH.
package browsertest
