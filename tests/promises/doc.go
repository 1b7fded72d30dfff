// Package promises holds today's code to every release. docs/reference/compatibility.md
// states the two promises that its tests check.
//
// Each folder of testdata is named after the commit of a release, and holds what
// that commit's own code wrote when TestRecordInterfaces and TestRecordData ran
// there. Nothing in such a folder is ever edited: a failure here is mended in
// today's code.
package promises
