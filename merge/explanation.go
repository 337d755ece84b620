package merge

// An Explanation says why two records are one paper, or why they are two.
type Explanation struct {
	Records [2]Side `json:"records"`

	// These weigh the two records alone. They match if there is no veto and the
	// score reaches the threshold.
	Evidence  []Evidence `json:"evidence"`
	Score     int        `json:"score"`
	Threshold int        `json:"threshold"`
	Veto      string     `json:"veto,omitempty"`
	Match     bool       `json:"match"`

	Joined bool  `json:"joined"`
	Cause  Cause `json:"cause"`
	// Chain leads from the first record to the second, if they are joined.
	Chain []Link `json:"chain,omitempty"`
	// Conflicts are the first few pairs of members that keep the papers apart.
	Conflicts []Link `json:"conflicts,omitempty"`

	// Stale is the answer of RulesChanged. No cause is then sought in the corrections.
	Stale    bool `json:"stale"`
	Overrule Edit `json:"overrule"`
}

// Evidence is one observation and the points that it is worth.
type Evidence struct {
	Points int    `json:"points"`
	Text   string `json:"text"`
}

// A Cause is what decided whether two records are joined.
type Cause string

// The causes.
const (
	CauseEvidence   Cause = "evidence"   // the verdict on the pair stood
	CauseChain      Cause = "chain"      // they are joined through other members
	CauseMajority   Cause = "majority"   // other members outvoted the year, volume or pages of one
	CauseCorrection Cause = "correction" // corrections alone join them, or one parts them
	CauseConflict   Cause = "conflict"   // they match, but other members conflict
	CauseUntried    Cause = "untried"    // they match, but a tie or the index left them alone
	CauseUnknown    Cause = "unknown"    // today's rules and corrections do not account for it
)

// A Side is one of the two records, as its source has it.
type Side struct {
	ID      string   `json:"id"`
	Paper   string   `json:"paper"`
	Title   string   `json:"title"`
	Text    string   `json:"text,omitempty"`
	Authors []string `json:"authors"`
	Year    int      `json:"year"`
	Venue   string   `json:"venue"`
	Volume  string   `json:"volume,omitempty"`
	Issue   string   `json:"issue,omitempty"`
	Pages   string   `json:"pages,omitempty"`
	Type    string   `json:"type,omitempty"`
	DOIs    []string `json:"dois,omitempty"`
	ArXiv   string   `json:"arxiv,omitempty"`
	SameAs  []string `json:"same_as,omitempty"`
	Curated bool     `json:"curated"`
}

// A Link is what joins two records, or what parts them.
type Link struct {
	A      string `json:"a"`
	B      string `json:"b"`
	Reason string `json:"reason"`
	// Correction is the file and line, if the reason is a correction.
	Correction string `json:"correction,omitempty"`
}

// An Edit is a change to the corrections.
type Edit struct {
	File string `json:"file"`
	// Remove holds the file and line of each correction that would contradict Add.
	Remove []string `json:"remove,omitempty"`
	// Add is empty if an id cannot be written in the file.
	Add string `json:"add"`
}
