language.name: "Español"
