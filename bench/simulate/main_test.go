package main

import "testing"

// A small version of the simulation. At 5%, more than 4 of 20 has a chance of 0.3%.
// Scattered censoring has too small an effect to show in so few studies.
func TestMatchingRemovesAFalseEffect(t *testing.T) {
	if testing.Short() {
		t.Skip("skipped: it is slow under the race detector")
	}
	for _, scenario := range []string{shorter, bursts} {
		outcomes, err := simulate(scenario, 20, 40)
		if err != nil || outcomes[0].significant > 4 || outcomes[1].significant <= 4 {
			t.Errorf("%s: with and without matching: %+v, %v", scenario, outcomes, err)
		}
	}
}
