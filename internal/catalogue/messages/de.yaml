language.name: "Deutsch"
