document.title = "Meshloom";
