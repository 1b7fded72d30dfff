// These tests run package verify against real servers. They have a folder of their own because
// "go mod tidy" downloads whatever the tests of an imported package import, and they import the whole server.
package integration_test
