// Package spelling measures how close a name is to one that may have been meant.
package spelling

// Distance counts insertions, deletions, changes and swaps of neighbours.
func Distance(a, b string) int {
	var twoBack, previous []int
	for i := range len(a) + 1 {
		row := make([]int, len(b)+1)
		for j := range row {
			switch {
			case i == 0 || j == 0:
				row[j] = i + j
			case a[i-1] == b[j-1]:
				row[j] = previous[j-1]
			default:
				row[j] = 1 + min(previous[j-1], previous[j], row[j-1])
				if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
					row[j] = min(row[j], twoBack[j-2]+1)
				}
			}
		}
		twoBack, previous = previous, row
	}
	return previous[len(b)]
}
